/** Plain text for an excerpt, which is read as Markdown. */
export function asMarkdown(text: string): string {
  return text.replace(/[*`<[\\]|&(?=#?\w+;)|\b_|_\b/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** One line of what changed: "Status: To Do → Done". */
export function changeOf(name: string, from: string | undefined, to: string | undefined): string {
  const isLong = `${from ?? ''}${to ?? ''}`.length > 60;
  if (isLong || from === to) return `${name} changed`;
  return `${name}: ${from === undefined ? '' : `${from} → `}${to ?? 'none'}`;
}
