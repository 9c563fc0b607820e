import { refreshToken, useAuth } from './auth.ts';
import { ApiError, type RequestOptions, readJson, request } from './request.ts';

export { ApiError } from './request.ts';

/** A request as the signed-in user, for answers that are not JSON: audio, files, streams. */
async function raw(path: string, options?: RequestOptions): Promise<Response> {
  try {
    return await request(path, { token: useAuth.getState().token ?? undefined, ...options });
  } catch (error) {
    // A 401 may be a provider's or a wrong password's. The refresh signs out only if the token is at fault.
    if (error instanceof ApiError && error.status === 401) void refreshToken();
    throw error;
  }
}

function withBody(method: string) {
  return async <T = void>(path: string, body?: unknown, options?: RequestOptions): Promise<T> =>
    readJson<T>(await raw(path, { method, body, ...options }));
}

/** Each call throws ApiError, whose message is fit to show. */
export const api = {
  raw,
  get: async <T>(path: string, options?: RequestOptions): Promise<T> => readJson<T>(await raw(path, options)),
  post: withBody('POST'),
  put: withBody('PUT'),
  patch: withBody('PATCH'),
  delete: withBody('DELETE'),
};
