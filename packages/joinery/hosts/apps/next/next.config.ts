// Nothing here is for Joinery. It keeps Next.js from looking for updates, and from writing notes.
export default { agentRules: false, experimental: { agentUpgrade: false } }
