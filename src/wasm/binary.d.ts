declare module '*.wasm' {
  /** The libraries embed the file deflated, as base64, which takes a third of the room. `convert` has its bytes. */
  const embedded: string | Uint8Array;
  export default embedded;
}
