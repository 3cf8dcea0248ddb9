/** The build embeds a thread's code, with all that it imports, as text. */
declare module '*?bundled' {
  const text: string;
  export default text;
}
