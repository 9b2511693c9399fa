import markdownIt from 'markdown-it';

// Only what Teams reads in a TextBlock, so that the page shows no more than Teams would.
const teamsMarkdown = markdownIt('zero', { breaks: true }).enable([
  'emphasis',
  'link',
  'list',
  'newline',
  'escape',
  'entity',
]);

/** HTML in which all of `text` is escaped. */
export function renderMarkdown(text: string): string {
  return teamsMarkdown
    .render(text)
    .replace(/&lt;at&gt;(.*?)&lt;\/at&gt;/g, '<span class="mention">$1</span>');
}
