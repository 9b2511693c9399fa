/** Matches an escape, a quote or a placeholder. The first two tell where JSON strings start and end. */
const TOKEN = /\\["'\\]|["']|\{\{\s*([^{}\s]{1,200})\.value\s*\}\}/gi;
const JSON_SCALAR = /^(-?(0|[1-9]\d*)(\.\d+)?|true|false)$/;

/**
 * Replaces each `{{id.value}}` with the input's value, escaped for the content type. There is only
 * one pass, so a placeholder that a user types is not expanded. `values` has lower-case keys.
 */
export function fillBody(
  body: string,
  contentType: string,
  values: ReadonlyMap<string, string>,
): string {
  const isStructured = /^\s*(\[|\{(?!\{))/.test(body);
  let quote: string | undefined;
  return body.replace(TOKEN, (token, id: string | undefined) => {
    if (token.length === 1 && (!quote || quote === token)) quote = quote ? undefined : token;
    const value = id === undefined ? undefined : values.get(id.toLowerCase());
    if (value === undefined) return token;

    if (/json/i.test(contentType)) return escapeJson(value, isStructured ? quote : '"');
    if (/x-www-form-urlencoded/i.test(contentType)) return encodeURIComponent(value.toWellFormed());
    if (/xml|html/i.test(contentType))
      return value.replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
    return value;
  });
}

function escapeJson(value: string, quote: string | undefined): string {
  const string = JSON.stringify(value);
  // Outside quotes, anything but a plain scalar could add fields of its own.
  if (!quote) return JSON_SCALAR.test(value) ? value : string;
  const inside = string.slice(1, -1);
  return quote === "'" ? inside.replaceAll("'", '\\u0027') : inside;
}
