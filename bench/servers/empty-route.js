// The most that restify can do: read a body and answer.
import restify from 'restify';

const server = restify.createServer();
server.post('/hook', (request, response, next) => {
  request.resume().on('end', () => {
    response.sendRaw(200, '1');
    next();
  });
});
server.listen(0, '127.0.0.1', () => console.log(JSON.stringify({ port: server.address().port })));
