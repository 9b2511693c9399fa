import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { HookView } from '../../http/api/views.js';
import type { Scheme } from '../../model/proof.js';
import { api, useTask } from './api.js';
import { Copyable, Problem } from './controls.js';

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

interface ProofFormProps {
  hook: HookView;
  onChanged: () => void;
}

export function ProofForm({ hook, onChanged }: ProofFormProps): JSX.Element {
  const current = hook.proof?.scheme ?? '';
  const listed = hook.proof?.topicArns?.join(', ') ?? '';
  const [scheme, setScheme] = useState<Scheme | ''>(current);
  const [topics, setTopics] = useState(listed);
  const [typed, setTyped] = useState('');
  const [made, setMade] = useState<string>();
  const task = useTask();
  const path = `/hooks/${hook.id}/signing-secret`;
  const isSns = scheme === 'sns';

  async function demand(): Promise<void> {
    const given = isSns
      ? { topicArns: topics.split(/[\s,;]+/).filter(Boolean) }
      : { secret: typed.trim() || undefined };
    const body = { scheme: scheme || undefined, ...given };
    const { secret } = await api<{ secret?: string }>('PUT', path, body);
    done(secret === typed.trim() ? undefined : secret);
  }

  function done(secret?: string): void {
    setMade(secret);
    setTyped('');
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
          <select
            value={scheme}
            onChange={(event) => setScheme(event.currentTarget.value as Scheme)}
          >
            {Object.entries(SENDERS).map(([value, { name }]) => (
              <option key={value} value={value}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label>
          {isSns ? 'Topics that may post' : 'The sender’s secret'}
          <input
            autocomplete="off"
            spellcheck={false}
            value={isSns ? topics : typed}
            onInput={(event) => (isSns ? setTopics : setTyped)(event.currentTarget.value)}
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
            <button type="button" onClick={task.on(() => api('DELETE', path).then(() => done()))}>
              Stop requiring it
            </button>
          )}
        </div>
      </fieldset>
    </form>
  );
}
