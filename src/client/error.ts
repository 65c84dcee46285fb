import type { FieldError } from '../scenario/errors.js';

/** What the server says of a fault, in an HTTP answer or a stream's `error` message. */
export interface Problem {
  code: string;
  detail: string;
  status?: number;
  errors?: FieldError[];
  requestId?: string;
  retryAfterS?: number;
  goesOn?: boolean;
}

/**
 * A refusal or fault of the server, with its stable `code`. The client adds three codes: `unreachable`,
 * `connection-lost`, and `unexpected-answer` for what no Prolate server sends, such as a proxy's error page.
 */
export class ProlateError extends Error {
  override readonly name = 'ProlateError';
  readonly code: string;
  /** The HTTP status, where there was one. */
  readonly status?: number;
  /** The fields at fault. */
  readonly errors: FieldError[];
  /** Finds the request in the server's log. */
  readonly requestId?: string;
  readonly retryAfterS?: number;
  /** Only one step of a live connection was refused, and the next may be sent. */
  readonly goesOn?: boolean;

  constructor(problem: Problem, options?: ErrorOptions) {
    super(problem.detail, options);
    this.code = problem.code;
    this.status = problem.status;
    this.errors = problem.errors ?? [];
    this.requestId = problem.requestId;
    this.retryAfterS = problem.retryAfterS;
    this.goesOn = problem.goesOn;
  }
}

export async function errorFromResponse(response: Response, url = response.url): Promise<ProlateError> {
  const { status } = response;
  const retryAfterS = Number(response.headers.get('retry-after')) || undefined;
  const body: Partial<Problem> | null = await response.json().catch(() => null);
  if (typeof body?.code === 'string' && typeof body.detail === 'string') {
    return new ProlateError({ ...body, code: body.code, detail: body.detail, status, retryAfterS });
  }
  const detail = `${url} answered with status ${status}, and not as Prolate does. Check the URL and any proxy.`;
  return new ProlateError({ code: 'unexpected-answer', detail, status, retryAfterS });
}

export function connectionLost(cause?: unknown): ProlateError {
  const detail = 'The connection was lost before the answer was complete. Try again.';
  return new ProlateError({ code: 'connection-lost', detail }, { cause });
}

const PASSING_CODES = ['unreachable', 'connection-lost'];
/** What a proxy answers while no server is behind it. */
const PASSING_STATUSES = [502, 503, 504];

/** Whether the same request may succeed later. */
export function isPassing(error: unknown): error is ProlateError {
  if (!(error instanceof ProlateError)) return false;
  return (
    error.retryAfterS !== undefined ||
    PASSING_CODES.includes(error.code) ||
    PASSING_STATUSES.includes(error.status ?? 0)
  );
}
