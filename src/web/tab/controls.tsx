import type { ComponentChildren, JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { HookView } from '../../http/api/views.js';
import { Logo } from '../ui/logo.js';
import type { Task } from './api.js';

/** The props of a part of the page that can change a hook. `onChanged` reloads the hook. */
export interface HookProps {
  hook: HookView;
  onChanged: () => void;
}

export function Problem({
  text,
  onRetry,
}: {
  text: string | undefined;
  onRetry?: () => void;
}): JSX.Element | null {
  if (!text) return null;
  return (
    <div class="problem" role="alert">
      <span>{text}</span>
      {onRetry && (
        <button type="button" onClick={onRetry}>
          Try again
        </button>
      )}
    </div>
  );
}

/** Goes back to the saved values, which is the way on after a colleague's change has refused a save. */
export function UndoButton({
  edits,
  task,
}: {
  edits: { changed: object; reset: () => void };
  task: Task;
}): JSX.Element | null {
  if (Object.keys(edits.changed).length === 0) return null;
  function undo(): void {
    edits.reset();
    task.dismiss();
  }
  return (
    <button type="button" class="quiet" onClick={undo}>
      Undo changes
    </button>
  );
}

export function Empty({
  title,
  children,
}: {
  title: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="empty">
      <span class="logo">
        <Logo />
      </span>
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Badge({ status }: { status: string }): JSX.Element {
  return <span class={`badge ${status}`}>{status}</span>;
}

export function Time({ iso }: { iso: string }): JSX.Element {
  return (
    <time class="subtle" dateTime={iso}>
      {new Date(iso).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}
    </time>
  );
}

/** Text with a button that copies it, or selects it where the host forbids the clipboard. */
export function Copyable({ label, text }: { label: string; text: string }): JSX.Element {
  const block = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState<string>();
  async function copy(): Promise<void> {
    if (block.current) getSelection()?.selectAllChildren(block.current);
    await navigator.clipboard.writeText(text);
    setCopied(text);
  }
  return (
    <div class="copyable">
      <pre ref={block} tabIndex={0} aria-label={label}>
        {text}
      </pre>
      <button type="button" onClick={() => void copy().catch(() => undefined)}>
        {copied === text ? 'Copied' : 'Copy'}
      </button>
    </div>
  );
}

interface TabsProps<Name extends string> {
  names: readonly Name[];
  current: Name;
  onPick: (name: Name) => void;
}

export function Tabs<Name extends string>({
  names,
  current,
  onPick,
}: TabsProps<Name>): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  function onKeyDown({ key }: KeyboardEvent): void {
    const step = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? names.length - 1 : 0;
    const index = (names.indexOf(current) + step) % names.length;
    onPick(names[index] ?? current);
    if (step) list.current?.querySelectorAll('button')[index]?.focus();
  }
  return (
    <div class="tabs" role="tablist" ref={list} onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === current}
          tabIndex={name === current ? 0 : -1}
          onClick={() => onPick(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}

/** The text of a field of the form that is being submitted. */
export function fieldOf(form: HTMLFormElement | null, name: string): string {
  const value = form && new FormData(form).get(name);
  return typeof value === 'string' ? value.trim() : '';
}

interface ToggleProps {
  name?: string;
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Toggle({ label, onChange, ...input }: ToggleProps): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        {...input}
        onInput={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}
