import { fileURLToPath } from 'node:url';
import { createApp } from 'hookline';
import * as erp from './erp.mjs';

const app = createApp({ cards: fileURLToPath(new URL('cards', import.meta.url)) });

app.command('order <number>', { description: 'Look up a sales order' }, async (ctx) => {
  const order = await erp.findOrder(ctx.args.number);
  if (order) await ctx.replyCard('order', order);
  else await ctx.reply(`There is no order ${ctx.args.number}.`);
});

// Through an outgoing webhook the card comes without this button.
app.action('expedite', async (ctx) => {
  await ctx.updateCard('order', await erp.expedite(String(ctx.data.number), ctx.user.name));
  return 'The warehouse has been told.';
});

export default app;
