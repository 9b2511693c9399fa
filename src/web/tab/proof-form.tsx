import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { HookView } from '../../http/api/views.js';
import type { Scheme } from '../../model/proof.js';
import { Select } from '../ui/select.js';
import { api, useTask } from './api.js';
import { Copyable, Problem, UndoButton, type HookProps } from './controls.js';
import { useEdits } from './edits.js';

const SENDERS: Record<Scheme | '', { name: string; needs: string }> = {
  '': {
    name: 'Any sender',
    needs: 'a Standard Webhooks signature, or the secret in a service’s own way',
  },
  'standard-webhooks': { name: 'Standard Webhooks', needs: 'a Standard Webhooks signature' },
  github: { name: 'GitHub', needs: 'GitHub’s signature' },
  gitlab: { name: 'GitLab', needs: 'GitLab’s secret token or signature' },
  'azure-devops': {
    name: 'Azure DevOps',
    needs: 'the secret as the password of basic authentication',
  },
  jira: { name: 'Jira', needs: 'Jira’s signature' },
  cloudevents: { name: 'CloudEvents, Event Grid', needs: 'the secret as a bearer token' },
  sns: { name: 'Amazon SNS', needs: 'Amazon’s signature for a listed topic' },
};

const SENDER_NAMES = Object.fromEntries(
  Object.entries(SENDERS).map(([scheme, { name }]) => [scheme, name]),
);

export function ProofForm({ hook, onChanged }: HookProps): JSX.Element {
  const current = hook.proof?.scheme ?? '';
  const edits = useEdits<{ scheme: Scheme | ''; topics: string; typed: string }>(
    hook,
    ({ proof }) => ({
      scheme: proof?.scheme ?? '',
      topics: proof?.topicArns?.join(', ') ?? '',
      typed: '',
    }),
  );
  const { scheme, topics, typed } = edits.values;
  const [made, setMade] = useState<string>();
  const task = useTask();
  const path = `/hooks/${hook.id}/signing-secret`;
  const isSns = scheme === 'sns';

  async function demand(): Promise<void> {
    const given = isSns
      ? { topicArns: topics.split(/[\s,;]+/).filter(Boolean) }
      : { secret: typed.trim() || undefined };
    // The request replaces the whole proof, so it must be the one that the person began from.
    const { signed, proof } = edits.seen();
    const body = { scheme: scheme || undefined, ...given, expected: { signed, proof } };
    const { secret } = await api<{ secret?: string }>('PUT', path, body).finally(onChanged);
    setMade(secret === typed.trim() ? undefined : secret);
    edits.reset(await api<HookView>('GET', `/hooks/${hook.id}`));
  }

  async function stop(): Promise<void> {
    await api('DELETE', path);
    setMade(undefined);
    edits.reset();
    onChanged();
  }

  return (
    <form onSubmit={task.on(demand)}>
      <fieldset>
        <legend>Signature</legend>
        <p class="subtle">
          {hook.signed ? `Posts must carry ${SENDERS[current].needs}.` : 'Posts need no signature.'}
        </p>
        <label>
          Who signs
          <Select
            options={SENDER_NAMES}
            value={scheme}
            onChange={(next) => edits.set('scheme', next as Scheme)}
          />
        </label>
        <label>
          {isSns ? 'Topics that may post' : 'The sender’s secret'}
          <input
            autocomplete="off"
            spellcheck={false}
            value={isSns ? topics : typed}
            onInput={(event) => edits.set(isSns ? 'topics' : 'typed', event.currentTarget.value)}
          />
          <small class="subtle">
            {isSns ? 'Their ARNs, with commas between them.' : 'Empty: Hookline makes one.'}
          </small>
        </label>
        {made && <p class="note">Copy this secret now: it cannot be shown again.</p>}
        {made && <Copyable label="Signing secret" text={made} />}
        <Problem text={task.problem} />
        <div class="actions">
          <button>
            {!hook.signed
              ? 'Require a signature'
              : isSns
                ? 'Require these topics'
                : 'Replace the secret'}
          </button>
          {hook.signed && (
            <button type="button" onClick={task.on(stop)}>
              Stop requiring it
            </button>
          )}
          <UndoButton edits={edits} task={task} />
        </div>
      </fieldset>
    </form>
  );
}
