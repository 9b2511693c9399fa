// Posts that are hard on Hookline or on Teams. Each takes a title, by which it can be found again.

const NEARLY_1_MB = 1_040_000;

/** The local Teams can be told to refuse whatever holds this word. */
export const REFUSED_WORD = 'Unwelcome';

export const isRefused = (activity) => JSON.stringify(activity).includes(REFUSED_WORD);

export const refusedAlert = (title) => JSON.stringify({ title, text: `${REFUSED_WORD} in Teams` });

/** A card with a button cannot go into a digest. Nobody presses this one. */
export const buttonCard = (title) =>
  JSON.stringify({
    title,
    text: 'A release waits for approval.',
    potentialAction: [{ '@type': 'HttpPOST', name: 'Approve', target: 'https://ci.invalid/ok' }],
  });

/** `unit`, as often as fits into `bytes` of JSON. */
const filling = (unit, bytes = NEARLY_1_MB) =>
  unit.repeat(bytes / (Buffer.byteLength(JSON.stringify(unit)) - 2));

const withContent = (content) =>
  JSON.stringify({
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content }],
  });

const adaptiveCard = (title, fields) => ({
  type: 'AdaptiveCard',
  version: '1.4',
  body: [{ type: 'TextBlock', text: title }],
  ...fields,
});

export const plainText = (title) =>
  JSON.stringify({ title, text: filling('The log has the details. ') });

export const markdownTable = (title) =>
  JSON.stringify({
    title,
    text: `| Test | Result | Time |\n|---|---|---|\n${filling('| checkout | **passed** | 12 ms |\n')}`,
  });

export const htmlTable = (title) =>
  JSON.stringify({
    title,
    text: `<table>${filling('<tr><td>checkout</td><td><b>passed</b></td></tr>')}</table>`,
  });

export const denseMarkup = (title) =>
  JSON.stringify({ title, text: filling('*a* `b` **c** ~~d~~ [e](f) <i>g</i>\n') });

export const manyElements = (title) => {
  const block = { type: 'TextBlock', text: title };
  const count = Math.floor(NEARLY_1_MB / (JSON.stringify(block).length + 1));
  return withContent(adaptiveCard(title, { body: Array(count).fill(block) }));
};

export const hugeVersion = (title) => withContent(adaptiveCard(title, { version: filling('1') }));

/** Nesting that hides in a string from a check of the payload's depth. */
export const deepContent = (title) => {
  const nested = `${'{"type":"Container","items":['.repeat(4500)}${']}'.repeat(4500)}`;
  const text = JSON.stringify({ type: 'TextBlock', text: title });
  return withContent(`{"type":"AdaptiveCard","version":"1.4","body":[${text},${nested}]}`);
};
