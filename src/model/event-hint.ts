/** What a service's header says a payload is. It is stored with the post, which is read again later. */
export interface EventHint {
  service: string;
  event: string;
}
