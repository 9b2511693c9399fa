import assert from 'node:assert/strict';
import { cardMessage, type Card } from '../../src/cards/card.js';
import { isMalformed } from '../../src/sandbox/teams/card-faults.js';
import { textCard } from '../support/cards.js';

const refuses = (fields: object): boolean =>
  isMalformed(cardMessage({ ...textCard('<at>Ada</at>'), ...fields } as Card, 'Hello'));
const mention = (text: string): object => ({ type: 'mention', text, mentioned: { id: '29:a' } });

describe('the local Teams', () => {
  it('refuses a known key in the wrong case, but not in a button’s data', () => {
    assert.ok(refuses({ refresh: { Action: { type: 'Action.Execute' } } }));
    assert.ok(refuses({ body: [{ type: 'FactSet', facts: [{ Title: 'a' }] }] }));
    assert.ok(!refuses({ actions: [{ type: 'Action.Submit', data: { Title: 'a' } }] }));
  });

  it('refuses a mention whose text is not in the message', () => {
    assert.ok(refuses({ msteams: { entities: [mention('<at>Bob</at>')] } }));
    assert.ok(!refuses({ msteams: { entities: [mention('<at>Ada</at>')] } }));
    assert.ok(isMalformed({ type: 'message', text: 'Hi', entities: [mention('<at>Ada</at>')] }));
  });
});
