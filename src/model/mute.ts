/** What a hook received while it was muted. */
export interface MuteReport {
  /** How many posts the mute kept back. */
  keptBack: number;
  /** The summaries of the latest of those posts. */
  summaries: string[];
  /** The summaries of the alerts that still fire, the latest first. */
  firing: string[];
}
