export type PictureType = 'image/png' | 'image/jpeg' | 'image/gif';

/** What is known of a file that came with a post. */
export interface FileFacts {
  name: string;
  size: number;
  /** By its bytes, whatever its sender called it. */
  picture?: PictureType;
}

export interface FileLink extends FileFacts {
  /** The secret in its URL. */
  token: string;
}

export interface UploadedFile extends FileLink {
  content: Buffer;
}

export const FILES_PATH = '/files';

const SIGNATURES: [PictureType, RegExp][] = [
  ['image/png', /^89504e470d0a1a0a/],
  ['image/jpeg', /^ffd8ff/],
  ['image/gif', /^474946383[79]61/],
];

export function pictureTypeOf(content: Buffer): PictureType | undefined {
  const start = content.toString('hex', 0, 8);
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}

export function fileUrl(baseUrl: string, { token }: FileLink): string {
  return `${baseUrl}${FILES_PATH}/${token}`;
}
