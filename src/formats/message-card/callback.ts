/** What an input must hold. The client checks this too, but a client can be made to send anything. */
export interface InputRule {
  /** As the sender named it, and as `{{id.value}}` refers to it. */
  id: string;
  /** Its id on the card, where it must be unique. */
  field: string;
  label: string;
  kind: 'text' | 'date' | 'dateTime' | 'choice' | 'choices';
  required: boolean;
  /** For `dateTime`, the id of its time input. */
  timeField?: string;
  maxLength?: number;
  choices?: string[];
}

/** An HttpPOST: what to call when its button is pressed. */
export interface Callback {
  title: string;
  target: string;
  headers: [name: string, value: string][];
  body: string;
  contentType: string | undefined;
  correlationId: string | undefined;
  inputs: InputRule[];
}
