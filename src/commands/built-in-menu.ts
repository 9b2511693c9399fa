/** Hookline's own commands as patterns and options, for the router and for the app package's menu. */
export const BUILT_IN = {
  add: ['hook add <name...>', { description: 'Make a URL that posts here' }],
  list: ['hook list', { description: 'List the hooks of this team or chat' }],
  alerts: ['alerts', { description: 'List what is firing here, and who has it' }],
  manage: ['manage', { description: 'Open the hooks, their rules and their message log' }],
  test: ['hook test [name...]', { description: 'Post a test card through a hook' }],
  status: ['hook status [name...]', { description: 'Show what waits and what has failed' }],
  retry: [
    'hook retry [name...]',
    { description: 'Send a hook’s failed and discarded messages again' },
  ],
  // Teams' menu is full with these, so `hook unmute` is not among them. A mute's answer names it.
  mute: [
    'hook mute <name-and-duration...>',
    { description: 'Log a hook’s posts without posting them, for a time such as 2h' },
  ],
  rotate: ['hook rotate <name...>', { description: 'Replace a hook’s URL' }],
  remove: ['hook remove <name...>', { description: 'Delete a hook' }],
  discard: ['hook discard <name...>', { description: 'Do not post what waits in a hook' }],
} as const;

export const HELP = ['help', { description: 'Show what I can do' }] as const;
