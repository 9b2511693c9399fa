import { MARKS } from './plan.js';

/** Where and when each message has appeared in the local Teams, alone or in a digest. */
export class Sightings {
  /** By mark, oldest first. `place` counts all appearances, so it orders a digest's entries too. */
  byMark = new Map();
  /** The activities that Teams posted without saying so. */
  unanswered = new WeakSet();
  posts = 0;
  places = 0;

  constructor(workspace) {
    workspace.on('message', (post) => this.note(post));
  }

  note({ id, roomId, content, edited }) {
    if (!edited) this.posts++;
    const seen = { id, roomId, at: performance.now(), unanswered: this.unanswered.has(content) };
    for (const mark of new Set(JSON.stringify(content.attachments ?? []).match(MARKS))) {
      const earlier = this.of(mark);
      if (!earlier.some((sighting) => sighting.id === id))
        this.byMark.set(mark, [...earlier, { ...seen, place: this.places++ }]);
    }
  }

  of(mark) {
    return this.byMark.get(mark) ?? [];
  }
}
