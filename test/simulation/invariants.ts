// What must hold once an episode's faults have stopped. Each check throws with what it found.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { TIMED_OUT } from '../../src/cards/answer-lines.js';
import { TABLES } from '../../src/store/database/table-names.js';
import { wordsOf } from '../support/cards.js';
import { HOOKS } from './plan.js';

const isAlert = ({ kind }) => kind === 'fire' || kind === 'resolve';
const copiesOf = ({ log }, { id }) => log.filter((row) => (row.postId ?? row.id) === id);
const sightingsOf = ({ sightings }, { mark }, roomId) =>
  sightings.filter((seen) => seen.mark === mark && seen.roomId === roomId);
const ordersFor = ({ orders }, hook, kind) =>
  orders.filter((order) => order.hook === hook && order.kind === kind);

/**
 * Whether a post in a digest may show before an earlier post. It may if their keys differ and one of
 * them is an edit, because editing a card does not change the order of messages in the channel.
 */
const mayPass = (later, earlier) =>
  later.copy.shownAs === 'digest' &&
  (later.seen.isEdit || earlier.seen.isEdit) &&
  later.key !== earlier.key;

/**
 * The simulation waits for this one to come true. The others are checked once it has. A hook gets one
 * notice an hour, so `butNotices` allows for a notice timer that is not due yet.
 */
export async function nothingIsClaimedOrWaiting({ cluster }, { butNotices = false } = {}) {
  const { sql, world, clockError } = cluster;
  const isExcused = ({ kind, owner, due_at }) =>
    butNotices && kind === 'notice' && !owner && due_at > world.clock.now() + clockError;
  const rows = (table) => sql.selectFrom(table).selectAll();
  const left = {
    timers: (
      await rows('timers').clearSelect().select(['kind', 'owner', 'due_at']).execute()
    ).filter((timer) => !isExcused(timer)),
    lanes: await rows('lanes')
      .where((lane) => lane('owner', 'is not', null).or('due_at', 'is not', null))
      .execute(),
    clicks: await rows('clicks').where('outcome', '=', 'running').execute(),
    hooks: await sql
      .selectFrom('hooks')
      .select(['name', 'backlog'])
      .where('backlog', '!=', 0)
      .execute(),
  };
  const stuck = Object.entries(left).filter(([, found]) => found.length > 0);
  assert.ok(stuck.length === 0, `Work is still claimed or waiting: ${JSON.stringify(stuck)}`);
  return true;
}

export const INVARIANTS = [
  function everyPostIsShownOrHasAReason(episode) {
    for (const [index, post] of episode.posts.entries()) {
      const copies = copiesOf(episode, post);
      const later = episode.posts.slice(index + 1).filter(({ hook }) => hook === post.hook);
      const isJustified = {
        delivered: ({ shownAs, channelId }) =>
          shownAs === 'superseded'
            ? isAlert(post) || later.some(({ key }) => key && key === post.key)
            : sightingsOf(episode, post, channelId).length > 0,
        failed: ({ error }) => /Simulated/.test(error),
        discarded: () =>
          ordersFor(episode, post.hook, 'discard').some(({ postsBefore }) => postsBefore > index),
        dropped: () =>
          post.to === 'nowhere' ||
          ordersFor(episode, post.hook, 'mute').some(({ postsBefore }) => postsBefore <= index),
      };
      const wanted = post.to === 'both' && copies[0]?.status !== 'dropped' ? 2 : 1;
      assert.ok(copies.length >= wanted, `${post.mark} has ${copies.length} copies in the log.`);
      for (const copy of copies)
        assert.ok(
          isJustified[copy.status]?.(copy),
          `${post.mark} is lost: ${JSON.stringify(copy)}`,
        );
    }
  },

  /** A replayed post is the exception: others have rightly passed it. */
  async function postsAreShownInTheirHooksOrder(episode) {
    const { sql } = episode.cluster;
    const replayed = await sql
      .selectFrom('messages')
      .selectAll()
      .where('replays', '>', 0)
      .execute();
    const ordered = episode.posts.filter(
      (post) => !isAlert(post) && !replayed.some((row) => (row.post_id ?? row.id) === post.id),
    );
    for (const hook of Object.values(episode.hooks))
      for (const room of [episode.world.alerts, episode.world.general]) {
        // The summary of a mute quotes posts that were dropped, so only delivered ones are compared.
        const isDelivered = ({ status, channelId }) =>
          status === 'delivered' && channelId === room.id;
        const shown = ordered
          .filter((post) => post.hook === hook)
          .map((post, sentAt) => {
            const [seen] = sightingsOf(episode, post, room.id);
            const copy = copiesOf(episode, post).find(isDelivered);
            return { ...post, sentAt, seen, copy, seenAt: episode.sightings.indexOf(seen) };
          })
          .filter(({ seen, copy }) => seen && copy)
          .sort((a, b) => a.seenAt - b.seenAt);
        const isInOrder = shown.every((post, place) =>
          shown.slice(place + 1).every((next) => next.sentAt > post.sentAt || mayPass(post, next)),
        );
        const marks = shown.map(({ mark }) => mark);
        assert.ok(isInOrder, `${room.name} shows ${hook.name}'s posts as ${marks}.`);
      }
  },

  /** Delivery is at least once, but a repeat needs a cause: Teams' answer was lost, or a replica's memory. */
  function noPostIsRepeatedWithoutCause(episode) {
    for (const post of episode.posts.filter(({ kind }) => kind === 'post'))
      for (const { channelId } of copiesOf(episode, post)) {
        const seen = sightingsOf(episode, post, channelId);
        if (seen.length < 2) continue;
        const lostAnswers = episode.lostAnswers.filter((mark) => mark === post.mark).length;
        const causes = lostAnswers + seen.at(-1).upsets - seen[0].upsets;
        assert.ok(seen.length <= 1 + causes, `${post.mark} was posted ${seen.length} times.`);
      }
  },

  function everyEscalationFiresOnce(episode) {
    for (const alert of episode.posts.filter(({ kind }) => kind === 'fire')) {
      const rows = episode.log.filter(
        ({ summary, notes }) => summary.includes(alert.mark) && /Not acknowledged/.test(notes),
      );
      const fired = new Set(rows.map((row) => row.postId ?? row.id)).size;
      const isShown = copiesOf(episode, alert).every(({ status }) => status === 'delivered');
      const isOwed = alert.hasRoutes && isShown && !alert.isResolved && !alert.isPressed;
      assert.ok(isOwed ? fired === 1 : fired <= 1, `${alert.mark} escalated ${fired} times.`);
    }
  },

  /** Mutes that overlap share one summary. */
  function everyMuteEndsWithOneSummary(episode) {
    for (const hook of Object.values(episode.hooks)) {
      const mutes = ordersFor(episode, hook, 'mute').length;
      const { length } = episode.log.filter(({ summary }) =>
        summary.includes(`“${hook.name}” is no longer muted`),
      );
      const isRight = length >= Math.min(1, mutes) && length <= mutes;
      assert.ok(isRight, `${hook.name} had ${mutes} mutes and ${length} summaries.`);
    }
  },

  async function everyQuestionIsAnsweredOnceOrTimesOut(episode) {
    const { world, presses, log } = episode;
    for (const question of episode.posts.filter(({ kind }) => kind === 'ask')) {
      const [{ status, channelId, notes }] = copiesOf(episode, question);
      // A card that Teams refused is posted plain, without its buttons.
      if (status !== 'delivered' || notes.length > 0) continue;
      const path = `${new URL(question.hook.url).pathname}/answers/${question.id}`;
      const response = await fetch(world.url + path);
      const items = response.status === 410 ? [] : (await response.json()).items;
      const told = presses.find(({ post }) => post === question)?.told ?? [];
      const least = Number(told.includes('Your answer is recorded.'));
      const most = Math.min(1, told.length);
      const count = items.length;
      assert.ok(count >= least && count <= most, `${question.mark} has ${count} answers.`);

      // The card's last edit is a message of its own, which can fail or be discarded as any can.
      if (log.some((row) => row.hook === question.hook && /failed|discarded/.test(row.status)))
        continue;
      const cards = sightingsOf(episode, question, channelId).map(({ id }) =>
        wordsOf(world.teams.workspace.messages.get(id)),
      );
      const ending = count > 0 ? 'answered “Yes”' : TIMED_OUT;
      assert.ok(
        cards.join().includes(ending),
        `${question.mark} does not say "${ending}": ${cards}`,
      );
    }
  },

  function onePressMakesOneCall({ presses, target }) {
    for (const { post, metFaults, told } of presses) {
      if (post.kind !== 'postButton') continue;
      const calls = target.requests.filter(({ url }) => url === `/${post.mark}`).length;
      const isOwed = !metFaults || told.includes('Done.');
      assert.ok(
        isOwed ? calls === 1 : calls <= 1,
        `${post.mark} made ${calls} calls, and said ${told}`,
      );
    }
  },
];

/** The rows that may outlast half a year without posts, which is longer than any other retention. */
function rowsKept({ cluster, auditedChanges }) {
  return {
    properties: 10,
    seeds: 5,
    signing_keys: 2,
    spaces: 1,
    conversations: 2,
    acquaintances: 1,
    hooks: HOOKS.length,
    hook_tokens: HOOKS.length,
    hook_routes: HOOKS.length,
    hook_lanes: HOOKS.length,
    // The audit trail is kept for two years.
    audit: auditedChanges,
    replicas: cluster.replicas.length,
    uptimes: cluster.replicas.length,
  };
}

export async function noTableOutgrowsItsRetention(run) {
  const { sql } = run.cluster;
  const kept = rowsKept(run);
  for (const table of TABLES) {
    const rows = await sql.selectFrom(table).selectAll().execute();
    const last = inspect(rows.at(-1), { breakLength: Infinity });
    assert.ok(rows.length <= (kept[table] ?? 0), `${table} still has ${rows.length} rows: ${last}`);
  }
  const charged = await sql
    .selectFrom('hooks')
    .select('name')
    .where('stored_bytes', '!=', 0)
    .execute();
  assert.deepEqual(charged, [], 'A hook that stores nothing is still charged for storage.');
  return true;
}
