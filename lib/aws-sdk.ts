/** The SDK warns of its own plans for Node 20, which a user of windrow can do nothing about. */
export function silenceSdkWarning(): void {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
}
