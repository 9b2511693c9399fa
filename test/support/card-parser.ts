import { createRequire } from 'node:module';

const { AdaptiveCard, SerializationContext } = createRequire(import.meta.url)(
  'adaptivecards/dist/adaptivecards.js',
);

/** What Microsoft's own parser and validator find wrong with a card. */
export function problemsOf(card) {
  const context = new SerializationContext();
  const parsed = new AdaptiveCard();
  parsed.parse(JSON.parse(JSON.stringify(card)), context);
  const events = Array.from({ length: context.eventCount }, (_, index) =>
    context.getEventAt(index),
  );
  return [...events, ...parsed.validateProperties().validationEvents].map(({ message }) => message);
}

/** The words, pictures' addresses and buttons that the renderer keeps of a card, in order. */
export function shownBy(card: unknown): string[] {
  const parsed = new AdaptiveCard();
  parsed.parse(JSON.parse(JSON.stringify(card)), new SerializationContext());
  return shownIn(parsed).filter(Boolean);
}

function shownIn(node): string[] {
  if (node.isVisible === false) return [];
  const each = (count: number | undefined, at: (index: number) => unknown): unknown[] =>
    Array.from({ length: count ?? 0 }, (_, index) => at(index));
  const children = [
    ...each(node.getItemCount?.(), (index) => node.getItemAt(index)),
    ...each(node.getInlineCount?.(), (index) => node.getInlineAt(index)),
  ];
  const actions = each(node.getActionCount?.(), (index) => node.getActionAt(index));
  return [
    node.text ?? node.url ?? node.label,
    ...(node.facts ?? []).flatMap(({ name, value }) => [name, value]),
    ...children.flatMap(shownIn),
    ...actions.flatMap(({ title, card }) => [`[${title}]`, ...(card ? shownIn(card) : [])]),
  ];
}
