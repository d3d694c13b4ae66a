import { Duplex } from "node:stream";
import { TLSSocket } from "node:tls";
import { generate } from "selfsigned";
import { HEADER_SIZE, PACKET, packet } from "./packets.js";

let made;

/** A self-signed certificate for localhost and 127.0.0.1, made afresh for each test process. */
export function certificate() {
  const altNames = [
    { type: 2, value: "localhost" },
    { type: 7, ip: "127.0.0.1" },
  ];
  made ??= generate([{ name: "commonName", value: "localhost" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames }],
  }).then((pems) => ({ key: pems.private, cert: pems.cert }));
  return made;
}

const HANDSHAKE_RECORDS = [0x14, 0x16];

/** In TDS 7 the handshake travels inside PRELOGIN packets. After it, TLS records go bare. */
export function encryptAfterPrelogin(socket, credentials) {
  const send = (bytes, callback) =>
    socket.write(HANDSHAKE_RECORDS.includes(bytes[0]) ? packet(PACKET.prelogin, bytes, true) : bytes, callback);
  const carrier = new Duplex({
    read() {},
    writev: (chunks, callback) => send(Buffer.concat(chunks.map(({ chunk }) => chunk)), callback),
  });
  let held = Buffer.alloc(0);
  let bare = false;
  socket.on("data", (chunk) => {
    held = Buffer.concat([held, chunk]);
    while (!bare && held[0] === PACKET.prelogin && held.length >= HEADER_SIZE && held.length >= held.readUInt16BE(2)) {
      carrier.push(held.subarray(HEADER_SIZE, held.readUInt16BE(2)));
      held = held.subarray(held.readUInt16BE(2));
    }
    bare ||= held.length > 0 && held[0] !== PACKET.prelogin;
    if (!bare) return;
    carrier.push(held);
    held = Buffer.alloc(0);
  });
  return new TLSSocket(carrier, { isServer: true, maxVersion: "TLSv1.2", ...credentials });
}
