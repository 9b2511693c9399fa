import type { Route } from '../../../model/route.js';

/** Naming them keeps alerts and other senders' posts out of reach of a ready route. */
const format = ['github', 'gitlab', 'azure-devops', 'jira', 'event-grid', 'cloudevents'];
const code = format.slice(0, 3);
/** A deployment names a tag or a commit as often as a branch. */
const notDeployment = '!deployment*';

/** Each only drops, so that they combine with each other and with the routes below them. */
export const READY_ROUTES: Record<string, { does: string; routes: Route[] }> = {
  'Failures only': {
    does: 'Drops services’ events unless something failed. A failed card still turns green later.',
    routes: [{ when: { format, status: '!failure', event: '!ping' }, drop: true }],
  },
  'Default branch only': {
    does: 'Drops events on other branches. Issues, tags, releases and deployments pass.',
    routes: [
      { when: { format: code, default_branch: 'false', event: notDeployment }, drop: true },
      // Azure Pipelines does not say which branch is the default.
      {
        when: {
          format: code,
          default_branch: '',
          branch: ['*', '!main', '!master'],
          event: notDeployment,
        },
        drop: true,
      },
    ],
  },
  'Finished work only': {
    does: 'Drops drafts, and builds that wait, run or are skipped.',
    routes: [{ when: { format, status: ['draft', 'queued', 'running', 'skipped'] }, drop: true }],
  },
  'No bots': {
    does: 'Drops what Dependabot, Renovate and other bots do, unless it fails.',
    routes: [
      {
        when: {
          format,
          actor: ['*[bot]', 'dependabot*', 'renovate*', '* bot'],
          status: '!failure',
        },
        drop: true,
      },
    ],
  },
};
