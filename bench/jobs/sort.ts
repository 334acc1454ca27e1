import { defineJob } from "windrow";

export default defineJob({ order: "total" });
