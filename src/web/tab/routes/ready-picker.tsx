import type { JSX } from 'preact';
import { draftOf, type Draft } from './draft.js';
import { READY_ROUTES } from './ready-routes.js';

interface ReadyPickerProps {
  drafts: Draft[];
  onChange: (drafts: Draft[]) => void;
}

/** They go first, since a post takes the first route that matches. */
export function ReadyPicker({ drafts, onChange }: ReadyPickerProps): JSX.Element {
  const present = new Set(drafts.map(({ route }) => JSON.stringify(route.when)));
  return (
    <details class="ready">
      <summary>Ready routes for GitHub, GitLab, Azure DevOps and other services</summary>
      <div>
        {Object.entries(READY_ROUTES).map(([name, { does, routes }]) => {
          const missing = routes.filter(({ when }) => !present.has(JSON.stringify(when)));
          return [
            <button
              key={name}
              disabled={missing.length === 0}
              onClick={() => onChange([...missing.map(draftOf), ...drafts])}
            >
              {name}
            </button>,
            <span key={does} class="subtle">
              {does}
            </span>,
          ];
        })}
      </div>
    </details>
  );
}
