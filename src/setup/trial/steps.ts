import type { Message } from '../../cards/card.js';
import { TEAMS_SIZE } from '../../cards/size.js';
import { meansDeleted } from '../../teams/refusal.js';
import { failed, ok, skipped, warning, type Finding } from '../finding.js';
import { awaitPress } from './button.js';
import { largeCard, trialCard, type Content } from './cards.js';
import { REPORT_IT } from './fixes.js';
import { answerOf, CallFailed } from './line.js';
import { checkPicture, pictureUrl } from './picture.js';
import type { Post } from './posts.js';
import type { Trial } from './trial.js';

export interface Step {
  part: string;
  /** For when Teams refuses this and not the bot as a whole. */
  fix: string;
  /** It posts nothing, so it is tried even where the bot cannot post. */
  onlyReads?: boolean;
  run: (trial: Trial) => Promise<Finding>;
}

const NO_FIRST_POST = skipped('It needs the first post.');
const NO_MEMBER = skipped('It needs a member, and none was found.');
const ROSTER_FIX =
  'Check that the app is in this channel, and that --user, if given, is a member’s sign-in name. Without look-ups, hook commands, the tab and buttons refuse everyone.';
const SAMPLE_ROWS = [
  { name: 'A table', value: 'of two columns' },
  { name: 'Literal text', value: '**stars**, _bars_ and [brackets](x)' },
];

function send({ posts, rootId }: Trial, title: string, card: Message): Promise<Post> {
  return posts.add(title, card, { rootId });
}

function show(trial: Trial, title: string, content?: Content): Promise<Post> {
  return send(trial, title, trialCard(title, content));
}

/** In order. The button is late, so that the cards stay up while the admin looks at them. */
export const STEPS: Step[] = [
  {
    part: 'Post',
    fix: 'Check that the app is allowed and added here, and that the channel’s moderation lets bots post. For a private channel, use a hook with --workflow-url.',
    async run(trial) {
      trial.first = await show(trial, 'post');
      return trial.first.handle
        ? ok('Teams took a card.')
        : failed(`Teams took a card and gave no id, so edits and threads fail. ${REPORT_IT}`);
    },
  },
  {
    part: 'Edit',
    fix: `Cards with a key cannot be updated until edits work. Check that the app is still allowed, and was not made anew with another bot id. ${REPORT_IT}`,
    async run({ posts, first }) {
      if (!first?.handle) return NO_FIRST_POST;
      await posts.edit(first, trialCard('post', { text: 'Edited.', rows: SAMPLE_ROWS }));
      return ok(
        'Teams took an edit. By eye: a table whose stars and brackets show, on a phone too.',
      );
    },
  },
  {
    part: 'Reply',
    fix: 'Check that the channel’s moderation allows replies. Alerts’ news and buttons’ results need them.',
    async run(trial) {
      const rootId = trial.first?.activityId;
      if (!trial.isChannel) return skipped('A chat has no threads.');
      if (!rootId) return NO_FIRST_POST;
      await trial.posts.add('reply', trialCard('reply'), { rootId });
      trial.rootId = rootId;
      return ok('Teams took a reply in the thread.');
    },
  },
  {
    part: 'Member list',
    fix: ROSTER_FIX,
    onlyReads: true,
    async run(trial) {
      const first = await trial.line.call({ do: 'list', channelId: trial.channelId }, trial.signal);
      if (!first) return failed(`Teams lists no members. ${ROSTER_FIX}`);
      if (!trial.user) trial.member = first;
      return ok('Teams lists the members.');
    },
  },
  {
    part: 'Member by name',
    fix: `${ROSTER_FIX} If only this look-up fails, name people in routes by their Entra object ids.`,
    onlyReads: true,
    async run(trial) {
      const { line, channelId, signal } = trial;
      const userId = trial.user ?? trial.member?.signInName;
      if (!userId) return skipped('It needs a sign-in name. Give yours with --user.');
      trial.member = await line.call({ do: 'find', channelId, userId }, signal);
      return ok('Teams finds a member by sign-in name.');
    },
  },
  {
    part: 'Member by id',
    fix: ROSTER_FIX,
    onlyReads: true,
    async run({ line, channelId, member, signal }) {
      if (!member) return NO_MEMBER;
      await line.call({ do: 'find', channelId, userId: member.id }, signal);
      return ok('Teams finds a member by id.');
    },
  },
  {
    part: 'Mention',
    fix: `Try another member with --user. Until one works, leave “mention” out of routes. ${REPORT_IT}`,
    async run(trial) {
      // By sign-in name, as routes mention people.
      const id = trial.member?.signInName ?? trial.member?.id ?? trial.user;
      if (!id) return NO_MEMBER;
      await show(trial, 'mention', { mentioned: { id, name: trial.member?.name ?? id } });
      const who = trial.user ? 'that person' : 'the first member (--user names another)';
      return ok(`Teams took a mention of ${who}. By eye: they were notified.`);
    },
  },
  {
    part: 'Tag mention',
    fix: 'Check the tag’s Graph id, and that the tag is this team’s. Tags work only in standard channels.',
    async run(trial) {
      if (!trial.tag) return skipped('Give --tag to try it. It notifies all who have the tag.');
      await show(trial, 'tag mention', { mentioned: trial.tag });
      return ok('Teams took a mention of the tag. By eye: its people were notified.');
    },
  },
  {
    part: 'Personal copy',
    fix: 'That person must add the app for themselves, or get it by a setup policy, and not have blocked the bot.',
    async run({ posts, user, member }) {
      if (!user) return skipped('Give --user to try it.');
      if (!member) return NO_MEMBER;
      await posts.add('personal copy', trialCard('personal copy'), { userId: member.id });
      return ok('Teams took a card in that person’s chat with the bot.');
    },
  },
  {
    part: 'Webhook thread',
    fix: `Check that --thread is the id of the thread’s first message. If it is, move slow commands from the outgoing webhook to the bot. ${REPORT_IT}`,
    async run({ posts, isChannel, webhookThread: rootId }) {
      if (!isChannel) return skipped('A chat has no outgoing webhooks.');
      if (!rootId) return skipped('Give --thread to try it.');
      await posts.add('late answer', trialCard('late answer'), { rootId });
      return ok('Teams took the bot’s reply in that thread.');
    },
  },
  {
    part: 'Large card',
    fix: 'After a 413 Hookline sends a card again in smaller parts, so no setting needs changing. File a bug with the report below, so that its limit is lowered.',
    async run(trial) {
      await send(trial, 'large card', largeCard('large card'));
      return ok(`Teams took a card of ${TEAMS_SIZE.bytes / 1000} KB, Hookline’s largest.`);
    },
  },
  {
    part: 'Picture',
    fix: 'Check that HOOKLINE_PUBLIC_URL is a public https address.',
    async run(trial) {
      await show(trial, 'picture', { picture: pictureUrl(trial) });
      trial.hasPicture = true;
      return checkPicture(trial);
    },
  },
  {
    part: 'Edit of deleted',
    fix: `Hookline posts a deleted card anew only after a 404, or a 403 ServiceError. Until it knows this answer, do not delete cards that have a key. ${REPORT_IT}`,
    async run({ posts }) {
      const post = await posts.add('deleted card', trialCard('deleted card'), {});
      const isDeleted = await posts.remove(post).then(
        () => true,
        () => false,
      );
      if (!isDeleted) return skipped('It needs a delete, which failed.');
      try {
        await posts.edit(post, trialCard('deleted card'));
      } catch (error) {
        const fault = error instanceof CallFailed ? error.fault : undefined;
        if (fault && meansDeleted(fault))
          return ok(`Teams answered ${answerOf(fault)}, after which Hookline posts anew.`);
        throw error;
      }
      return warning(
        `Teams took an edit of a deleted card, so updates to one may go unseen. Do not delete cards that have a key. ${REPORT_IT}`,
      );
    },
  },
  {
    part: 'Button',
    fix: `Teams refuses a card with a button. ${REPORT_IT}`,
    async run(trial) {
      if (trial.waitMs === 0) return skipped('--wait is 0.');
      const text = 'Look at the other cards, then press. All of them will be removed.';
      await show(trial, 'button', { text, trialId: trial.trialId });
      return awaitPress(trial);
    },
  },
  {
    part: 'Picture fetched',
    fix: REPORT_IT,
    async run({ line, trialId, hasPicture, waitMs, signal }) {
      if (!hasPicture) return skipped('It needs the picture’s card.');
      if ((await line.call({ do: 'signs', trialId }, signal)).includes('fetched'))
        return ok('Something other than the doctor fetched the picture.');
      if (waitMs === 0) return skipped('With --wait 0 nobody had time to open the card.');
      return warning(
        'Nothing but the doctor fetched the picture. If you saw its card, let the internet reach /files/ with no sign-in.',
      );
    },
  },
];
