import type { JSX } from 'preact';
import type { LabelView } from '../../../http/api/route-views.js';
import type { HookView } from '../../../http/api/views.js';
import type { Route } from '../../../model/route.js';
import { Toggle } from '../controls.js';
import { DurationInput } from '../duration.js';
import type { Places } from '../places.js';
import { Chips, TypedChips } from './chips.js';
import { within, type FieldErrors } from './editing.js';
import { Errors, Field } from './field.js';

const FIRST_ESCALATION = { afterSeconds: 900, mention: [] };

/** What the editor has to offer. */
export interface Choices {
  hook: HookView;
  places: Places;
  labels: LabelView[];
}

interface EffectsProps extends Choices {
  route: Route;
  errors: FieldErrors;
  onChange: (change: Route) => void;
}

/** Where a route sends a post, and who is told. */
export function Effects(props: EffectsProps): JSX.Element {
  const { hook, labels, route, errors, onChange } = props;
  const { escalate } = route;
  const people = (field: 'mention' | 'direct', label: string): JSX.Element => (
    <Field caption={label}>
      <People
        label={label}
        labels={labels}
        people={route[field] ?? []}
        errors={within(errors, field)}
        onChange={(list) => onChange({ [field]: list.length > 0 ? list : undefined })}
      />
    </Field>
  );
  return (
    <>
      {hook.destination === 'bot' && <ChannelPicker {...props} />}
      {people('mention', 'Mention')}
      {hook.destination === 'bot' && people('direct', 'Personal chat')}
      <Field caption="Escalate">
        <Toggle
          label="If nobody acknowledges an alert in time"
          checked={escalate !== undefined}
          onChange={(isOn) => onChange({ escalate: isOn ? FIRST_ESCALATION : undefined })}
        />
        {escalate && (
          <>
            <div class="actions">
              After
              <DurationInput
                label="Escalate after"
                initial={escalate.afterSeconds}
                onChange={(seconds) =>
                  onChange({ escalate: { ...escalate, afterSeconds: seconds ?? 0 } })
                }
              />
              mention
            </div>
            {within(errors, 'escalate.afterSeconds').length > 0 && (
              <Errors errors={[['', 'Give a time between a second and a week.']]} />
            )}
            <People
              label="Escalate to"
              labels={labels}
              people={escalate.mention}
              errors={within(errors, 'escalate.mention')}
              onChange={(mention) => onChange({ escalate: { ...escalate, mention } })}
            />
          </>
        )}
      </Field>
    </>
  );
}

function ChannelPicker({ hook, places, route, errors, onChange }: EffectsProps): JSX.Element {
  const own = hook.channelId === null ? [] : [hook.channelId];
  const chosen = route.channels ?? own;
  const others = [...new Set([...own, ...places.ids])].filter((id) => !chosen.includes(id));
  const choose = (ids: string[]): void =>
    onChange({ channels: ids.join() === own.join() ? undefined : ids });
  return (
    <Field caption="Channels">
      <Chips values={chosen} nameOf={places.channelName} onChange={choose}>
        <select
          aria-label="Add a channel"
          onChange={({ currentTarget }) => {
            choose([...chosen, currentTarget.value]);
            currentTarget.value = '';
          }}
        >
          <option value="">Add a channel</option>
          {others.map((id) => (
            <option key={id} value={id}>
              {places.channelName(id)}
            </option>
          ))}
        </select>
      </Chips>
      {chosen.length === 0 && !route.direct?.length && (
        <small class="subtle">
          With no channel and no personal chat, this route posts nothing.
        </small>
      )}
      <Errors errors={within(errors, 'channels')} items={chosen.map(places.channelName)} />
    </Field>
  );
}

interface PeopleProps {
  label: string;
  labels: LabelView[];
  people: string[];
  errors: FieldErrors;
  onChange: (people: string[]) => void;
}

function People({ label, labels, people, errors, onChange }: PeopleProps): JSX.Element {
  const namingPeople = labels.filter(({ values }) => values.some((value) => /\w@\w/.test(value)));
  return (
    <>
      <TypedChips
        label={label}
        placeholder="name@example.com, or {label}"
        values={people}
        offers={namingPeople.map(({ name }) => `{${name}}`)}
        read={peopleIn}
        onChange={onChange}
      />
      <Errors errors={errors} items={people} />
    </>
  );
}

/** Takes a list as mail programs copy it, too: `Ada <ada@example.com>; Bob <bob@example.com>`. */
function peopleIn(text: string): string[] {
  if (text.startsWith('tag:')) return [text];
  return text
    .split(/(?<=@[^,;]*|\})[,;]|;/)
    .map((who) => /<(.+)>/.exec(who)?.[1] ?? who.trim())
    .filter(Boolean);
}
