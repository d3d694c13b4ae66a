process.on("exit", () => {
  require("node:fs").writeFileSync(process.env.PEAK_MEMORY_FILE, `${(process.resourceUsage().maxRSS * 1024) / 1e6}`);
});
