import { execFileSync } from 'node:child_process'
import { chmodSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Writes `authority.crt`, `server.crt` and their `.key` files into `folder`. The server's is for 127.0.0.1 alone. */
export function writeCertificates(folder: string, user?: { uid: number; gid: number }): void {
  const openssl = (command: string): unknown =>
    execFileSync('openssl', command.split(' '), { ...user, cwd: folder, stdio: 'pipe' })
  const request = 'req -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256'
  writeFileSync(join(folder, 'names'), 'subjectAltName=IP:127.0.0.1', { mode: 0o644 })
  openssl(`${request} -x509 -subj /CN=authority -keyout authority.key -out authority.crt`)
  openssl(`${request} -subj /CN=server -keyout server.key -out server.csr`)
  openssl(
    'x509 -req -in server.csr -CA authority.crt -CAkey authority.key -set_serial 1 -extfile names -out server.crt',
  )
  chmodSync(join(folder, 'server.key'), 0o600)
}
