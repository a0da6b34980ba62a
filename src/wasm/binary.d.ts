declare module '*.wasm' {
  /** The bundler embeds the file deflated, as base64. That is a third of its size in plain base64. */
  const embedded: string;
  export default embedded;
}
