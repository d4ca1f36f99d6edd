import { designPage } from "./sheets.js";
export const windowsPage = () => designPage("windows", null, async () => null);
