import {
  AdaptiveCard,
  ExecuteAction,
  GlobalSettings,
  HostConfig,
  OpenUrlAction,
  SubmitActionBase,
  type Action,
} from 'adaptivecards';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { safeLink } from '../../cards/links.js';
import { hostConfig } from './host-config.js';
import { renderMarkdown } from './markdown.js';

GlobalSettings.setTabIndexAtCardRoot = false;
GlobalSettings.allowMarkForTextHighlighting = true;
AdaptiveCard.onProcessMarkdown = (text, result) => {
  result.outputHtml = renderMarkdown(text);
  result.didProcess = true;
};

export interface Press {
  type: string;
  verb?: string;
  data?: object;
}

interface CardViewProps {
  card: unknown;
  onPress?: (press: Press) => void;
}

/** An Adaptive Card, drawn by Microsoft's renderer. */
export function CardView({ card, onPress }: CardViewProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  // Kept aside, so that a new handler does not redraw the card and empty its inputs.
  const press = useRef(onPress);
  press.current = onPress;

  useLayoutEffect(() => {
    const drawn = new AdaptiveCard();
    drawn.hostConfig = new HostConfig(hostConfig);
    drawn.onExecuteAction = (action) => execute(action, press.current);
    drawn.onAnchorClicked = (_element, anchor) => openLink(anchor.href);
    try {
      drawn.parse(card);
      holder.current?.replaceChildren(drawn.render() ?? '');
    } catch {
      holder.current?.replaceChildren('This card cannot be drawn.');
    }
  }, [card]);

  return <div class="card" ref={holder} />;
}

function execute(action: Action, onPress: CardViewProps['onPress']): void {
  if (action instanceof OpenUrlAction) openLink(action.url);
  else if (action instanceof SubmitActionBase) {
    const verb = action instanceof ExecuteAction ? action.verb : undefined;
    onPress?.({ type: action.getJsonTypeName(), verb, data: action.data });
  }
}

function openLink(address: string | undefined): true {
  const url = safeLink(address);
  if (url) window.open(url, '_blank', 'noopener,noreferrer');
  return true;
}
