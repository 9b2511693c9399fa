import { shown } from '../../cards/budget.js';
import type { Card, Element } from '../../cards/card.js';
import { frame, type Frame } from '../../cards/frame.js';
import { leastSize } from '../../cards/size.js';
import { CardTemplate } from '../../cards/template.js';
import alertTemplate from '../../cards/templates/alert.json' with { type: 'json' };
import { textColourOf, toneOfStatus, type Tone } from '../../cards/tone.js';
import type { Buttons } from '../buttons.js';
import type { Pair } from '../flatten.js';
import type { Canvas } from '../post.js';
import type { Label } from '../traits.js';

const template = new CardTemplate(alertTemplate);
/** The least that the template puts around each. */
const LAYOUT_BYTES = { member: 90, measure: 200 };

/** A measured value, shown large, beside the rule that it broke. */
export interface Measure {
  value: string;
  name: string;
  rule: string;
}

export interface AlertPart {
  title: string;
  resolved: boolean;
  description: Element[];
  facts: Pair[];
  /** Queries, result rows, graphs. */
  evidence: Element[];
}

export interface Alert extends AlertPart {
  severity: string | undefined;
  /** Such as "Firing" and "2 alerts". The severity follows them. */
  status: (string | false | undefined)[];
  measures: Measure[];
  /** The alerts of a group. */
  members: AlertPart[];
  /** Whatever else the payload holds, behind a button. */
  details: Pair[];
  buttons: Buttons;
}

/** The one design that the alerts of every monitoring tool share. */
export function alertCard({ buttons, ...alert }: Alert, { sender, icon }: Canvas): Card {
  const tone = alertTone(alert.resolved, alert.severity);
  const parts = template.expand({
    ...alert,
    measures: shown(alert.measures, measureSize),
    facts: shown(alert.facts, leastSize),
    details: shown(alert.details, leastSize),
    status: [...alert.status, alert.severity].filter(Boolean).join(' · '),
    color: textColourOf(tone),
    members: alert.members.map((member) => ({
      ...member,
      facts: shown(member.facts, leastSize),
      color: member.resolved ? 'Good' : 'Default',
    })),
    links: buttons.actions,
    notes: buttons.notes,
  }) as Pick<Frame, 'heading' | 'body' | 'actions'>;
  return frame({ sender, icon, tone, ...parts });
}

export function alertTone(resolved: boolean, severity: string | undefined): Tone {
  if (resolved) return 'good';
  const firing = toneOfStatus(severity) ?? 'attention';
  return firing === 'good' ? 'accent' : firing;
}

/** The two labels that alerts of every format have. */
export function alertLabels(resolved: boolean, severity: string | undefined): Label[] {
  return [
    ['status', resolved ? 'resolved' : 'firing'],
    ['severity', severity],
  ];
}

export function memberSize(member: AlertPart, enough: number): number {
  return LAYOUT_BYTES.member + leastSize(member, enough);
}

function measureSize(measure: Measure, enough: number): number {
  return LAYOUT_BYTES.measure + leastSize(measure, enough);
}

/** Long fractions are rounded to what fits beside the name. */
export function measureOf(
  value: string | undefined,
  name: string,
  rule: (string | undefined)[],
): Measure {
  const isLong = value !== undefined && /^-?\d+\.\d{5,}$/.test(value);
  const rounded = isLong
    ? String(
        Number(
          Math.abs(Number(value)) < 1 ? Number(value).toPrecision(4) : Number(value).toFixed(4),
        ),
      )
    : value;
  return { value: rounded ?? '', name, rule: rule.filter(Boolean).join(' · ') };
}

/** Facts in the order given, without those that have no value. */
export function pairs(values: Record<string, string | undefined>): Pair[] {
  return Object.entries(values).flatMap(([name, value]) => (value ? { name, value } : []));
}
