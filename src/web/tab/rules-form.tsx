import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { HookView } from '../../http/api/views.js';
import { api, useTask } from './api.js';
import { Copyable, fieldOf, Problem } from './controls.js';
import { DurationInput } from './duration.js';
import { ProofForm } from './proof-form.js';

interface RulesProps {
  hook: HookView;
  onChanged: () => void;
}

export function RulesForm(props: RulesProps): JSX.Element {
  return (
    <div class="stack">
      <Rules {...props} />
      <ProofForm {...props} />
    </div>
  );
}

function Rules({ hook, onChanged }: RulesProps): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const [isSaved, setSaved] = useState(false);
  const [expectEverySeconds, setExpectEvery] = useState(hook.expectEverySeconds);
  const task = useTask();
  const { buttons } = hook;

  async function save(): Promise<void> {
    const field = (name: string): string => fieldOf(form.current, name);
    const list = (name: string): string[] =>
      field(name)
        .split(/[\s,;]+/)
        .filter(Boolean);
    const alertmanagerUrl = field('alertmanagerUrl') || null;
    await api('PATCH', `/hooks/${hook.id}`, {
      reminders: field('reminders') !== '',
      // Only if changed, so that saving another rule disturbs no timer and no stored password.
      ...(expectEverySeconds !== hook.expectEverySeconds && { expectEverySeconds }),
      ...(alertmanagerUrl !== hook.alertmanagerUrl && { alertmanagerUrl }),
      buttons: {
        users: list('users'),
        hosts: list('hosts'),
        guests: field('guests') !== '',
        singleUse: field('singleUse') !== '',
      },
      senderAppIds: list('senderAppIds'),
      expiresAt: field('expiresAt') ? new Date(field('expiresAt')).toISOString() : null,
      digest: field('digest') !== '',
      iconUrl: field('iconUrl').trim() || null,
    });
    setSaved(true);
    onChanged();
  }

  return (
    <form ref={form} onSubmit={task.on(save)} onInput={() => setSaved(false)}>
      <fieldset>
        <legend>Alerts</legend>
        <Check
          name="reminders"
          label="Remind the channel when a firing alert is sent again"
          checked={hook.reminders}
        />
        <label>
          Raise an alert if the hook hears nothing for
          <DurationInput
            label="Raise an alert if the hook hears nothing for"
            initial={hook.expectEverySeconds}
            onChange={setExpectEvery}
          />
          <small class="subtle">
            A heartbeat, for a sender that posts regularly. Empty: never.
          </small>
        </label>
        <label>
          Alertmanager’s address
          <input
            type="url"
            name="alertmanagerUrl"
            placeholder="https://alertmanager.example.com"
            defaultValue={hook.alertmanagerUrl ?? ''}
          />
          <small class="subtle">
            Turns on the Silence buttons. If it needs a password, write https://user:password@host.
          </small>
        </label>
      </fieldset>
      <fieldset>
        <legend>Cards</legend>
        <label>
          Icon beside the hook’s name
          <input type="url" name="iconUrl" defaultValue={hook.iconUrl ?? ''} />
          <small class="subtle">The public https address of a small picture.</small>
        </label>
      </fieldset>
      <fieldset>
        <legend>Buttons</legend>
        <ListField
          name="users"
          label="Who may press them"
          values={buttons.users}
          hint="Sign-in names or object ids. Empty: everyone here."
        />
        <ListField
          name="hosts"
          label="Hosts that they may call"
          values={buttons.hosts}
          hint="Such as *.example.com. Empty: any public host."
        />
        <Check name="guests" label="Guests may press them" checked={buttons.guests} />
        <Check name="singleUse" label="Each button works once" checked={buttons.singleUse} />
        <p class="subtle">A target should accept only tokens whose hook_id is this:</p>
        <Copyable label="Hook id" text={hook.id} />
      </fieldset>
      <fieldset>
        <legend>Senders</legend>
        <ListField
          name="senderAppIds"
          label="Require an Entra token from these apps"
          values={hook.senderAppIds}
          hint="Application ids. Empty: the URL is enough."
        />
        <label>
          The hook expires
          <input
            type="datetime-local"
            name="expiresAt"
            defaultValue={hook.expiresAt ? localTime(hook.expiresAt) : ''}
          />
        </label>
        <Check
          name="digest"
          label="Pack messages into digests during a storm"
          checked={hook.digest}
        />
      </fieldset>
      <Problem text={task.problem} />
      <div class="actions">
        <button class="primary">Save</button>
        <span role="status" class="subtle">
          {isSaved && 'Saved.'}
        </span>
      </div>
    </form>
  );
}

function ListField({
  name,
  label,
  values,
  hint,
}: {
  name: string;
  label: string;
  values: string[];
  hint: string;
}): JSX.Element {
  return (
    <label>
      {label}
      <input name={name} defaultValue={values.join(', ')} />
      <small class="subtle">{hint}</small>
    </label>
  );
}

function Check({
  name,
  label,
  checked,
}: {
  name: string;
  label: string;
  checked: boolean;
}): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" name={name} defaultChecked={checked} />
      {label}
    </label>
  );
}

function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
