export function suggestRoute() {}
