type Attributes = Record<string, string | number>

export function element(name: string, attributes: Attributes, content = ''): string {
  const shown = (value: string | number): string | number =>
    typeof value === 'number' ? Number(value.toFixed(1)) : value
  const list = Object.entries(attributes).map(([key, value]) => ` ${key}="${shown(value)}"`)
  return content ? `<${name}${list.join('')}>${content}</${name}>` : `<${name}${list.join('')}/>`
}

export const text = (x: number, y: number, content: string, attributes: Attributes = {}): string =>
  element('text', { x, y, class: 'ink', fill: '#1f2328', ...attributes }, content)

export const note = (x: number, y: number, content: string, attributes: Attributes = {}): string =>
  text(x, y, content, { class: 'faint', fill: '#59636e', 'font-size': 12, ...attributes })

export const line = (x1: number, y1: number, x2: number, y2: number, { strong = false } = {}): string =>
  element('line', { x1, y1, x2, y2, class: strong ? 'axis' : 'grid', stroke: strong ? '#59636e' : '#e1e5ea' })

const DARK = `@media (prefers-color-scheme: dark) {
  .card { fill: #0d1117; stroke: #3d444d } .ink { fill: #f0f6fc } .faint { fill: #9198a1 }
  .grid { stroke: #262c36 } .axis { stroke: #9198a1 }
}`

/** The picture brings its own background, so it reads on any page, even where a viewer ignores the dark colours. */
export function picture(width: number, height: number, title: string, elements: readonly string[]): string {
  const card = {
    x: 0.5,
    y: 0.5,
    width: width - 1,
    height: height - 1,
    rx: 8,
    class: 'card',
    fill: '#fff',
    stroke: '#d1d9e0',
  }
  const content = ['', element('title', {}, title), element('style', {}, DARK), element('rect', card), ...elements, '']
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': 13,
  }
  return `${element('svg', root, content.join('\n'))}\n`
}
