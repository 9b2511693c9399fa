import type { ComponentChildren, JSX } from 'preact';
import type { FieldErrors } from './editing.js';

/** An error about one of `items` begins with that item. */
export function Errors({
  errors,
  items = [],
}: {
  errors: FieldErrors;
  items?: string[];
}): JSX.Element {
  return (
    <>
      {errors.map(([position, text]) => {
        const item = position === '' ? undefined : items[Number(position)];
        const subject = item === undefined ? 'This' : `“${item}”`;
        return (
          <small key={position + text} class="attention field-error">
            {/^[a-z]/.test(text) ? `${subject} ${text}.` : text}
          </small>
        );
      })}
    </>
  );
}

/** One line of a route, with its caption beside it. */
export function Field({
  caption,
  children,
}: {
  caption: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="field">
      <span class="caption">{caption}</span>
      <div>{children}</div>
    </div>
  );
}
