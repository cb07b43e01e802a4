import "./dialogs.js";
import "./drag.js";
import "./giving.js";
import "./keys.js";
import "./manual.js";
import "./queue.js";
import { follow } from "./live.js";

follow();
