import type { JSX } from 'preact';
import type { Route } from '../../../model/route.js';
import { Select } from '../../ui/select.js';
import { Toggle } from '../controls.js';
import { Conditions } from './conditions.js';
import { withConditions, type Draft } from './draft.js';
import type { FieldErrors } from './editing.js';
import { Effects, type Choices } from './effects.js';
import { Field } from './field.js';

interface RouteCardProps {
  drafts: Draft[];
  draft: Draft;
  choices: Choices;
  errors: FieldErrors;
  onChange: (drafts: Draft[]) => void;
}

export function RouteCard({
  drafts,
  draft,
  choices,
  errors,
  onChange,
}: RouteCardProps): JSX.Element {
  const { route, conditions } = draft;
  const index = drafts.indexOf(draft);
  const others = drafts.toSpliced(index, 1);
  const set = (change: Route): void =>
    onChange(drafts.with(index, { ...draft, route: { ...route, ...change } }));
  const move = (label: string, sign: string, to: number): JSX.Element => (
    <button
      type="button"
      class="quiet"
      aria-label={label}
      title={label}
      disabled={to < 0 || to > others.length}
      onClick={() => onChange(others.toSpliced(to, 0, draft))}
    >
      {sign}
    </button>
  );
  const catchAll = drafts.findIndex((each) => each.conditions.length === 0 && !each.route.continue);

  return (
    <section class="panel route" role="group" aria-label={`Route ${index + 1}`}>
      <header>
        <h2>Route {index + 1}</h2>
        {move('Move up', '↑', index - 1)}
        {move('Move down', '↓', index + 1)}
        <button type="button" class="quiet" onClick={() => onChange(others)}>
          Remove route
        </button>
      </header>
      {catchAll !== -1 && catchAll < index && (
        <p class="note">No post gets this far, because route {catchAll + 1} takes them all.</p>
      )}
      <Field caption="When">
        <Conditions
          conditions={conditions}
          labels={choices.labels}
          errors={errors}
          onChange={(changed) => onChange(drafts.with(index, withConditions(draft, changed)))}
        />
      </Field>
      <Field caption="Then">
        <Select
          label="Then"
          options={{ post: 'Post it', drop: 'Drop it (it stays in the log)' }}
          value={route.drop ? 'drop' : 'post'}
          onChange={(then) => set({ drop: then === 'drop' || undefined })}
        />
      </Field>
      {!route.drop && <Effects {...choices} route={route} errors={errors} onChange={set} />}
      <Field caption="Afterwards">
        <Toggle
          label="Also try the next routes"
          checked={route.continue ?? false}
          onChange={(isOn) => set({ continue: isOn || undefined })}
        />
      </Field>
    </section>
  );
}
