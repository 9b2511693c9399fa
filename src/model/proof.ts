import { z } from 'zod';

export const SCHEMES = [
  'standard-webhooks',
  'github',
  'gitlab',
  'azure-devops',
  'jira',
  'cloudevents',
  'sns',
] as const;
export type Scheme = (typeof SCHEMES)[number];

/** The one way in which a hook's senders must prove themselves. */
export interface Proof {
  scheme: Scheme;
  /** SNS has no secret: its proof is Amazon's signature for one of these topics. */
  topicArns?: string[];
}

export const STANDARD_SECRET =
  /^whsec_(?=.{32,88}$)([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

const topicArn = z
  .string()
  .trim()
  .regex(
    /^arn:aws[a-z-]{0,20}:sns:[a-z\d-]{1,30}:\d{12}:[\w-]{1,256}$/,
    'must be a topic’s ARN, such as arn:aws:sns:eu-west-1:123456789012:alarms',
  );

export const proofRequest = z
  .strictObject({
    scheme: z.enum(SCHEMES, `must be one of ${SCHEMES.join(', ')}`).optional(),
    secret: z
      .string()
      .trim()
      .regex(/^\P{Cc}{1,1000}$/u, 'must be one line of 1 to 1000 characters')
      .optional(),
    topicArns: z.array(topicArn).max(50).optional(),
  })
  .superRefine(({ scheme = 'standard-webhooks', secret, topicArns }, context) => {
    const refuse = (field: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [field], message });
    if (scheme === 'sns' && !topicArns?.length) refuse('topicArns', 'must name a topic');
    if (scheme === 'sns' && secret) refuse('secret', 'has no use with sns, which Amazon signs');
    if (scheme !== 'sns' && topicArns) refuse('topicArns', 'needs the scheme sns');
    if (scheme === 'standard-webhooks' && secret && !STANDARD_SECRET.test(secret))
      refuse(
        'secret',
        'must be whsec_ and 24 to 64 bytes of base64, or come with its service’s scheme',
      );
  });
