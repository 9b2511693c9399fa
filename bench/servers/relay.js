// The baseline: a plain botbuilder relay, which posts inside the request and stores nothing.
import {
  CardFactory,
  CloudAdapter,
  ConfigurationBotFrameworkAuthentication,
  MessageFactory,
} from 'botbuilder';
import restify from 'restify';

const { SERVICE_URL, CHANNEL_ID, BOT_TOKEN, MicrosoftAppId } = process.env;

const credentials = {
  isValidAppId: async () => true,
  isAuthenticationDisabled: async () => false,
  createCredentials: async () => ({
    async signRequest(request) {
      request.headers.set('authorization', `Bearer ${BOT_TOKEN}`);
      return request;
    },
  }),
};
const adapter = new CloudAdapter(new ConfigurationBotFrameworkAuthentication({}, credentials));
const reference = {
  serviceUrl: SERVICE_URL,
  channelId: 'msteams',
  bot: { id: `28:${MicrosoftAppId}` },
  conversation: { id: CHANNEL_ID },
};

function cardOf({ title, sections: [{ text, facts }] }) {
  return CardFactory.adaptiveCard({
    type: 'AdaptiveCard',
    version: '1.5',
    body: [
      { type: 'TextBlock', text: title, weight: 'Bolder' },
      { type: 'TextBlock', text, wrap: true },
      { type: 'FactSet', facts: facts.map(({ name, value }) => ({ title: name, value })) },
    ],
  });
}

const server = restify.createServer();
server.use(restify.plugins.bodyParser());
server.post('/hook', async (request, response) => {
  await adapter.continueConversationAsync(MicrosoftAppId, reference, (context) =>
    context.sendActivity(MessageFactory.attachment(cardOf(request.body))),
  );
  response.sendRaw(200, '1');
});
server.listen(0, '127.0.0.1', () => console.log(JSON.stringify({ port: server.address().port })));
