import type { Element } from './card.js';

export const HTTP_POST_VERB = 'hookline.httpPost';

/** The button for an HttpPOST. It carries only the id of what is stored. */
export function httpPostButton(title: string, actionId: string, hasInputs: boolean): Element {
  const shared = { title, ...(!hasInputs && { associatedInputs: 'none' }) };
  return {
    type: 'Action.Execute',
    ...shared,
    verb: HTTP_POST_VERB,
    data: { hookline: actionId },
    fallback: {
      type: 'Action.Submit',
      ...shared,
      data: { verb: HTTP_POST_VERB, hookline: actionId },
    },
  };
}
