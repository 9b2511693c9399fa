import type { Job, JobType } from '../../model/job.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import type { JobContext } from './job-context.js';
import { refreshAnswers } from './refresh-answers.js';
import { sendMessage } from './send-message.js';
import { showCard } from './show-card.js';

type Handler<Type extends JobType> = (
  message: QueuedMessage<Extract<Job, { type: Type }>>,
  context: JobContext,
) => Promise<Outcome>;

/** Four types end as a card that is posted or edited. `readPending` applies what sets them apart. */
const HANDLERS: { [Type in JobType]: Handler<Type> } = {
  post: showCard,
  'refresh-alert': showCard,
  replace: showCard,
  fallback: showCard,
  'refresh-answers': refreshAnswers,
  message: sendMessage,
};

/** Sends one queued job by itself. An error leaves the job in the queue, for the caller to judge. */
export function deliverJob(message: QueuedMessage, context: JobContext): Promise<Outcome> {
  return (HANDLERS[message.type] as Handler<JobType>)(message, context);
}
