// Node has had its own CRC-32 only since 20.15.
function crc32(bytes: Uint8Array): number {
  let crc = ~0
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  }
  return ~crc >>> 0
}

/** The id that Rails locks, so that its migrator and this one exclude each other. */
export const lockId = (database: string): bigint => 2053462845n * BigInt(crc32(Buffer.from(database)))
