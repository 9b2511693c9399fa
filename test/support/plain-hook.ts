import { applyRules } from '../../src/model/rules.js';

export const NOW = Date.UTC(2030, 0, 1);

/** A hook for the tests of pure rules, which need no server. */
export function plainHook({ rules = {}, ...fields } = {}) {
  return {
    id: 'hook',
    name: 'CI',
    conversationId: 'own',
    goneReason: null,
    backlog: 0,
    mutedUntil: null,
    expired: false,
    removed: false,
    viaWorkflow: false,
    awaitedChannel: null,
    tokenEnv: null,
    rules: applyRules(rules),
    ...fields,
  };
}
