export interface PlanOptions {
  /** Replaces the file of the plan's only `read` step; `-` is stdin. */
  readonly input?: string;
  /** Replaces the file of the plan's only `write` step; `-` is stdout. */
  readonly output?: string;
  /** Values for `${NAME}`. */
  readonly variables?: Readonly<Record<string, string>>;
}
