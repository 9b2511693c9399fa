export const TOKEN_ALGORITHM = 'RS256';
export const JWKS_PATH = '/.well-known/jwks.json';

/** The claims of the JWT that is sent with a button's call. */
export interface ActionClaims {
  /** Hookline's public URL. */
  iss: string;
  /** The target's origin. */
  aud: string;
  /** The clicker's Entra object id. `oid` has the same value. */
  sub: string;
  oid: string;
  tid: string;
  name: string;
  /** The click's id, also sent as `Action-Request-Id`. */
  jti: string;
  hook_id: string;
  /** The SHA-256 of the request's body, in base64url. */
  body_sha256: string;
  iat: number;
  nbf: number;
  exp: number;
}
