import "./dialogs.js";
import "./drag.js";
import "./keys.js";
import "./selection.js";
import { follow } from "./live.js";

follow();
