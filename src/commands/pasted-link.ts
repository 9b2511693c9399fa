import { DomUtils } from 'htmlparser2';
import { parseShallow } from '../cards/markup/parse.js';
import { isObject, listOf } from '../text/json.js';
import type { Incoming } from './context.js';

/** Where Defender's Safe Links sends a link, with the real one in `url`. */
const SAFE_LINKS =
  /\.safelinks\.protection\.(outlook\.com|office365\.us)\/|^https:\/\/statics\.teams\.cdn\.office\.net\/evergreen-assets\/safelinks\//i;
const LONGEST_HTML = 200_000;

/** The address that someone meant by `typed`, which may be only the words of a link. */
export function pastedLink(typed: string, incoming: Incoming): string | undefined {
  const bare = (/\]\((\S+)\)$/.exec(typed)?.[1] ?? typed)
    .replace(/^[<`"“]+|[>`"”]+$/g, '')
    .replace(/^feed:(\/\/)?/i, '');
  const isWhole = /^https?:\/\/\S+$/i.test(bare) && !/…|\.\.\./.test(bare);
  const guess = /^[\w-]+(\.[\w-]+)+(:\d+)?(\/\S*)?$/.test(bare) ? `https://${bare}` : bare;
  const url = URL.parse(isWhole ? bare : (anchorIn(incoming) ?? guess));
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  return (SAFE_LINKS.test(url.origin + url.pathname) && url.searchParams.get('url')) || url.href;
}

/** The last link outside quoted messages, in the text or in the HTML that Teams attaches. */
function anchorIn({ rawText, activity }: Incoming): string | undefined {
  const attached = listOf(activity.attachments)
    .filter(isObject)
    .find(({ contentType }) => contentType === 'text/html')?.content;
  return [rawText, attached]
    .filter((html) => typeof html === 'string')
    .map((html) => html.slice(0, LONGEST_HTML).split('</blockquote>').at(-1) ?? '')
    .flatMap((html) => DomUtils.getElementsByTagName('a', parseShallow(html) ?? []))
    .map(({ attribs }) => attribs.href ?? '')
    .findLast((href) => /^https?:/i.test(href));
}
