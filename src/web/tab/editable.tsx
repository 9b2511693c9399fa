import type { ComponentChildren, JSX } from 'preact';
import type { HookView } from '../../http/api/views.js';

interface EditableProps {
  hook: HookView;
  children: ComponentChildren;
}

/** Controls that change a hook. For one from hookline.yaml they only show its settings. */
export function Editable({ hook, children }: EditableProps): JSX.Element {
  if (hook.tokenEnv === null) return <>{children}</>;
  return (
    <fieldset class="read-only" disabled>
      {children}
    </fieldset>
  );
}
