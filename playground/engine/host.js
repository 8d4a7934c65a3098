// For Emscripten's linker: passes each function of host.h to the module's `host`.
/* global mergeInto, LibraryManager, Module */
mergeInto(LibraryManager.library, {
  host_output: function (...values) { Module["host"].output(...values); },
  host_messages: function (...values) { Module["host"].messages(...values); },
  host_formatted: function (...values) { Module["host"].formatted(...values); },
  host_read: function (...values) { return Module["host"].read(...values); },
  host_diagnostic: function (...values) { Module["host"].diagnostic(...values); },
  host_name: function (...values) { Module["host"].name(...values); },
  host_step: function (...values) { return Module["host"].step(...values); },
  host_remark: function (...values) { Module["host"].remark(...values); },
  host_waiting: function (...values) { Module["host"].waiting(...values); },
  host_event: function (...values) { Module["host"].event(...values); },
  host_file: function (...values) { return Module["host"].file(...values); },
});
