// Ways for the local Teams to cheat. Each must make the soak fail, which shows that its checks work.

/** Each gets the means to show a post, and gives what to do with each post instead. */
export const SABOTAGES = {
  /** Says that it has posted, and has not. */
  lose: () => () => undefined,

  /** Shows a post only after the channel's next one. */
  reorder(show) {
    const held = new Map();
    return (room, content) => {
      const earlier = held.get(room);
      if (!earlier) return held.set(room, content);
      held.delete(room);
      show(room, content);
      show(room, earlier);
    };
  },

  repeat: (show) => (room, content) => {
    show(room, content);
    show(room, content);
  },
};

/** Cheats in one channel, on the first two posts that Teams takes there. */
export function sabotage({ connector, workspace }, room, name) {
  const honest = connector.fault;
  const cheat = SABOTAGES[name]((where, content) =>
    workspace.post(where, { name: 'Hookline', kind: 'bot' }, content),
  );
  let left = 2;
  connector.fault = (call) => {
    const error = honest(call);
    if (error || call.conversationId !== room.id || left-- <= 0) return error;
    cheat(room, call.activity);
    return { status: 201, body: { id: `${room.id};messageid=${left}`, activityId: `${left}` } };
  };
}
