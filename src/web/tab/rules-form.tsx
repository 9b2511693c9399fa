import type { InputEventHandler, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { HookView } from '../../http/api/views.js';
import { api, useTask } from './api.js';
import { Copyable, Problem, UndoButton, type HookProps } from './controls.js';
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
type Fields = Record<'alertmanagerUrl' | 'iconUrl' | 'expiresAt' | ListName, string> &
  Record<CheckName, boolean> &
  Pick<HookView, 'expectEverySeconds'>;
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
        <label>
          Alertmanager’s address
          <input
            type="url"
            name="alertmanagerUrl"
            placeholder="https://alertmanager.example.com"
            {...textInput(edits, 'alertmanagerUrl')}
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
          <input type="url" name="iconUrl" {...textInput(edits, 'iconUrl')} />
          <small class="subtle">The public https address of a small picture.</small>
        </label>
      </fieldset>
      <fieldset>
        <legend>Buttons</legend>
        <ListField
          name="users"
          label="Who may press them"
          edits={edits}
          hint="Sign-in names or object ids. Empty: everyone here."
        />
        <ListField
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
        <ListField
          name="senderAppIds"
          label="Require an Entra token from these apps"
          edits={edits}
          hint="Application ids. Empty: the URL is enough."
        />
        <label>
          The hook expires
          <input type="datetime-local" name="expiresAt" {...textInput(edits, 'expiresAt')} />
        </label>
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

function textInput(
  edits: Edits<Fields>,
  name: Exclude<keyof Fields, CheckName | 'expectEverySeconds'>,
): { value: string; onInput: InputEventHandler<HTMLInputElement> } {
  return {
    value: edits.values[name],
    onInput: (event) => edits.set(name, event.currentTarget.value),
  };
}

function ListField({
  edits,
  name,
  label,
  hint,
}: FieldProps<ListName> & { hint: string }): JSX.Element {
  return (
    <label>
      {label}
      <input name={name} {...textInput(edits, name)} />
      <small class="subtle">{hint}</small>
    </label>
  );
}

function Check({ edits, name, label }: FieldProps<CheckName>): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        name={name}
        checked={edits.values[name]}
        onInput={(event) => edits.set(name, event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
