import { app, authentication, pages } from '@microsoft/teams-js';
import { reasonOf } from '../ui/reason.js';

/** Where the page is showing. The ids are hints: the server checks them against Teams' roster. */
export interface Surroundings {
  /** Teams is asking how to set up a channel tab. */
  isSetup: boolean;
  teamId: string | undefined;
  channelId: string | undefined;
}

// The bot's token for the dialog. It leaves the address, so that it is not copied or kept.
const fromBot = new URLSearchParams(location.hash.slice(1));
history.replaceState(null, '', location.pathname);

export async function joinTeams(): Promise<Surroundings> {
  const context = await app
    .initialize()
    .then(() => app.getContext())
    .catch(() => undefined);
  if (!context && !fromBot.has('token'))
    throw new Error('This page manages hooks from inside Microsoft Teams. Open it there.');

  if (context) {
    applyTheme(context.app.theme);
    app.registerOnThemeChangeHandler(applyTheme);
    void app.notifySuccess();
  }
  const isSetup = String(context?.page.frameContext) === 'settings';
  if (isSetup) offerTab();
  return {
    isSetup,
    teamId: fromBot.has('token')
      ? undefined
      : (context?.team?.internalId ?? context?.chat?.id) || undefined,
    channelId: fromBot.get('channel') ?? context?.channel?.id,
  };
}

/** Teams caches the single sign-on token and renews it, so it is asked for each time. */
export async function accessToken(): Promise<string> {
  try {
    return fromBot.get('token') ?? (await authentication.getAuthToken());
  } catch (error) {
    const advice =
      'Your admin may not have set up single sign-on. Until then, say “manage” to the bot.';
    throw new Error(`Teams could not sign you in (${reasonOf(error)}). ${advice}`, {
      cause: error,
    });
  }
}

function applyTheme(theme: string): void {
  document.documentElement.dataset.theme = theme;
}

function offerTab(): void {
  pages.config.registerOnSaveHandler((event) => {
    pages.config
      .setConfig({ entityId: 'hooks', contentUrl: location.href, suggestedDisplayName: 'Hooks' })
      .then(
        () => event.notifySuccess(),
        () => event.notifyFailure(),
      );
  });
  pages.config.setValidityState(true);
}
