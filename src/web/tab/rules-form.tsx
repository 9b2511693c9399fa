import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { HookView } from '../../http/api/views.js';
import { api, useTask } from './api.js';
import { Copyable, Problem, Toggle, UndoButton, type HookProps } from './controls.js';
import { DurationInput } from './duration.js';
import { useEdits, type Edits } from './edits.js';
import { ProofForm } from './proof-form.js';

export function RulesForm(props: HookProps): JSX.Element {
  return (
    <div class="stack">
      <Rules {...props} />
      <ProofForm {...props} />
    </div>
  );
}

/** The form's fields, as its controls hold them. */
type Fields = Record<TextName, string> &
  Record<CheckName, boolean> &
  Pick<HookView, 'expectEverySeconds'>;
type TextName = 'alertmanagerUrl' | 'iconUrl' | 'expiresAt' | ListName;
type ListName = 'users' | 'hosts' | 'senderAppIds';
type CheckName = 'reminders' | 'guests' | 'singleUse' | 'digest';

function fieldsOf(hook: HookView): Fields {
  const { reminders, expectEverySeconds, digest, buttons } = hook;
  return {
    reminders,
    expectEverySeconds,
    alertmanagerUrl: hook.alertmanagerUrl ?? '',
    iconUrl: hook.iconUrl ?? '',
    ...buttons,
    users: buttons.users.join(', '),
    hosts: buttons.hosts.join(', '),
    senderAppIds: hook.senderAppIds.join(', '),
    expiresAt: hook.expiresAt ? localTime(hook.expiresAt) : '',
    digest,
  };
}

/** The body of the PATCH. A field that was not changed is undefined, which JSON leaves out. */
function patchOf({ changed, seen }: Edits<Fields>): object {
  const {
    users,
    hosts,
    guests,
    singleUse,
    senderAppIds,
    alertmanagerUrl,
    iconUrl,
    expiresAt,
    ...plain
  } = changed;
  const listOf = (text?: string): string[] | undefined => text?.split(/[\s,;]+/).filter(Boolean);
  const orNull = (text?: string): string | null | undefined =>
    text?.trim() === '' ? null : text?.trim();
  const unlessEmpty = (fields: object): object | undefined =>
    Object.values(fields).some((value) => value !== undefined) ? fields : undefined;
  const before = (name: ListName): HookView | undefined =>
    name in changed ? seen(name) : undefined;
  return {
    ...plain,
    alertmanagerUrl: orNull(alertmanagerUrl),
    iconUrl: orNull(iconUrl),
    expiresAt: expiresAt ? new Date(expiresAt).toISOString() : orNull(expiresAt),
    senderAppIds: listOf(senderAppIds),
    buttons: unlessEmpty({ users: listOf(users), hosts: listOf(hosts), guests, singleUse }),
    // A list is replaced whole, so the server must refuse it if a colleague has changed it.
    expected: unlessEmpty({
      senderAppIds: before('senderAppIds')?.senderAppIds,
      buttons: unlessEmpty({
        users: before('users')?.buttons.users,
        hosts: before('hosts')?.buttons.hosts,
      }),
    }),
  };
}

function Rules({ hook, onChanged }: HookProps): JSX.Element {
  const edits = useEdits(hook, fieldsOf);
  const [isSaved, setSaved] = useState(false);
  const task = useTask();

  async function save(): Promise<void> {
    setSaved(false);
    edits.reset(
      await api<HookView>('PATCH', `/hooks/${hook.id}`, patchOf(edits)).finally(onChanged),
    );
    setSaved(true);
  }

  return (
    <form onSubmit={task.on(save)} onInput={() => setSaved(false)}>
      <fieldset>
        <legend>Alerts</legend>
        <Check
          edits={edits}
          name="reminders"
          label="Remind the channel when a firing alert is sent again"
        />
        <label>
          Raise an alert if the hook hears nothing for
          <DurationInput
            label="Raise an alert if the hook hears nothing for"
            key={edits.keyOf('expectEverySeconds')}
            initial={edits.values.expectEverySeconds}
            onChange={(seconds) => edits.set('expectEverySeconds', seconds)}
          />
          <small class="subtle">
            A heartbeat, for a sender that posts regularly. Empty: never.
          </small>
        </label>
        <TextField
          type="url"
          name="alertmanagerUrl"
          label="Alertmanager’s address"
          edits={edits}
          placeholder="https://alertmanager.example.com"
          hint="Turns on the Silence buttons. If it needs a password, write https://user:password@host."
        />
      </fieldset>
      <fieldset>
        <legend>Cards</legend>
        <TextField
          type="url"
          name="iconUrl"
          label="Icon beside the hook’s name"
          edits={edits}
          hint="The public https address of a small picture."
        />
      </fieldset>
      <fieldset>
        <legend>Buttons</legend>
        <TextField
          name="users"
          label="Who may press them"
          edits={edits}
          hint="Sign-in names or object ids. Empty: everyone here."
        />
        <TextField
          name="hosts"
          label="Hosts that they may call"
          edits={edits}
          hint="Such as *.example.com. Empty: any public host."
        />
        <Check name="guests" label="Guests may press them" edits={edits} />
        <Check name="singleUse" label="Each button works once" edits={edits} />
        <p class="subtle">A target should accept only tokens whose hook_id is this:</p>
        <Copyable label="Hook id" text={hook.id} />
      </fieldset>
      <fieldset>
        <legend>Senders</legend>
        <TextField
          name="senderAppIds"
          label="Require an Entra token from these apps"
          edits={edits}
          hint="Application ids. Empty: the URL is enough."
        />
        <TextField type="datetime-local" name="expiresAt" label="The hook expires" edits={edits} />
        <Check name="digest" label="Pack messages into digests during a storm" edits={edits} />
      </fieldset>
      <Problem text={task.problem} />
      <div class="actions">
        <button class="primary">Save</button>
        <UndoButton edits={edits} task={task} />
        <span role="status" class="subtle">
          {isSaved && 'Saved.'}
        </span>
      </div>
    </form>
  );
}

interface FieldProps<Name> {
  edits: Edits<Fields>;
  name: Name;
  label: string;
}

type InputType = { type?: 'text' } | { type: 'url' } | { type: 'datetime-local' };
type TextFieldProps = FieldProps<TextName> & InputType & { placeholder?: string; hint?: string };

function TextField({ edits, label, hint, ...input }: TextFieldProps): JSX.Element {
  return (
    <label>
      {label}
      <input
        {...input}
        value={edits.values[input.name]}
        onInput={(event) => edits.set(input.name, event.currentTarget.value)}
      />
      {hint && <small class="subtle">{hint}</small>}
    </label>
  );
}

function Check({ edits, name, label }: FieldProps<CheckName>): JSX.Element {
  const onChange = (checked: boolean): void => edits.set(name, checked);
  return <Toggle name={name} label={label} checked={edits.values[name]} onChange={onChange} />;
}

function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
