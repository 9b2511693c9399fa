/** A replica that is killed may not yet have recorded a post that Teams showed this long before… */
const UNRECORDED_MS = 5000;
/** …and Teams may still be reading a request that it sent just before it ended. */
const UNREAD_MS = 1000;

/** Why a message that Teams had shown could rightly be sent again, if it could. */
function excuseAfter({ at, unanswered }, kills) {
  if (unanswered) return 'after a lost answer';
  const wasCut = kills.some((kill) => at > kill - UNRECORDED_MS && at < kill + UNREAD_MS);
  return wasCut ? 'around a kill' : undefined;
}

/** How a poison message ended. `statuses` holds what Hookline says, by the message's id. */
function endingOf({ id, refusal }, statuses) {
  if (refusal) return 'refused';
  return id ? (statuses.get(id) ?? 'missing from the log') : 'never acknowledged';
}

/** Compares what was sent with what Teams shows. The soak passes if there are no `problems`. */
export function check({ scripts, hooks, sightings, statuses, kills }) {
  const problems = [];
  const duplicates = [];
  const poisons = [];
  let shown = 0;

  for (const [index, script] of scripts.entries()) {
    let latest = -1;
    for (const message of script) {
      const { mark, poison, id, refusal } = message;
      const blame = (what) => problems.push({ what, mark });
      const seen = sightings.of(mark);
      if (seen.some(({ roomId }) => roomId !== hooks[index].room.id)) blame('In the wrong channel');

      if (poison) {
        const ending = endingOf(message, statuses);
        poisons.push({ poison, ending });
        if (!['refused', 'delivered', 'failed'].includes(ending)) blame(`Poison ${ending}`);
        if (poison === 'refused by Teams' && ending === 'delivered')
          blame('Logged as delivered, though Teams refused it');
        continue;
      }

      for (const sighting of seen.slice(0, -1)) {
        const excuse = excuseAfter(sighting, kills);
        duplicates.push(excuse ?? 'for no reason');
        if (!excuse) blame('Repeated for no reason');
      }
      if (refusal) blame(`Good, but refused with ${refusal}`);
      else if (!id) blame('Never acknowledged');
      else if (seen.length === 0) blame(`Not shown, and ${statuses.get(id) ?? 'not'} in the log`);
      if (seen.length === 0) continue;
      shown++;
      if (seen[0].place < latest) blame('Out of order');
      latest = Math.max(latest, seen[0].place);
    }
  }
  return { problems, duplicates, poisons, shown };
}
