import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ListedHook } from '../../http/api/views.js';
import { Badge } from './controls.js';

interface HookHeadingProps {
  hook: ListedHook;
  subtitle: string;
  onBack: () => void;
  children?: ComponentChildren;
}

/** The top of a hook's page. It takes the focus, since the row that opened it is gone. */
export function HookHeading({ hook, subtitle, onBack, children }: HookHeadingProps): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => heading.current?.focus(), []);
  return (
    <>
      <button class="quiet back" onClick={onBack}>
        ‹ All hooks
      </button>
      <header class="bar">
        <div class="grow">
          <h1 ref={heading} tabIndex={-1}>
            {hook.name} <Badge status={hook.status} />
          </h1>
          <span class="subtle">{subtitle}</span>
        </div>
        {children}
      </header>
    </>
  );
}
