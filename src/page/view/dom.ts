// Text from files and users reaches the page only as text nodes, by way of these.

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

export function showText(id: string, text: string): void {
  byId(id).textContent = text;
}

/** Replaces what a live region says, unless it says so already: a screen reader would repeat it. */
export function showMessages(id: string, messages: readonly string[]): void {
  if (byId(id).textContent === messages.join('')) return;
  byId(id).replaceChildren(...messages.map((message) => element('p', {}, message)));
}

/** Closes the bitmap, unless it is to be shown again. */
export function paint(
  canvas: HTMLCanvasElement,
  bitmap: ImageBitmap,
  { isKept = false } = {},
): CanvasRenderingContext2D {
  Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
  canvas.style.setProperty('--aspect', String(bitmap.width / bitmap.height));
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.drawImage(bitmap, 0, 0);
  if (!isKept) bitmap.close();
  return context;
}
