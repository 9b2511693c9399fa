import type { BotDoor } from '../../bot/bot-door.js';
import type { DoorRequest } from '../../bot/door.js';
import type { WebhookDoor } from '../../bot/webhook-door.js';
import type { Request } from '../exchange.js';
import type { Host } from '../host.js';

export function mountBotDoor(host: Host, door: BotDoor, onError: (error: unknown) => void): void {
  host.route('post', '/api/messages', async (request) =>
    door.receive(await doorRequest(request)).catch((error: unknown) => {
      onError(error);
      throw error;
    }),
  );
}

export function mountWebhookDoor(host: Host, door: WebhookDoor): void {
  host.route('post', '/api/outgoing/:name', async (request) =>
    door.receive(request.params.name ?? '', await doorRequest(request)),
  );
}

async function doorRequest(request: Request): Promise<DoorRequest> {
  const { headers, startedAt } = request;
  return { body: await request.body(), authorization: headers.authorization, startedAt };
}
