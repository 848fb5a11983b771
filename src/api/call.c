#include "api/call.h"

bool
call_enter_locale(struct call *call)
{
  call->ours = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!call->ours) {
    error_out_of_memory(&call->error);
    return false;
  }
  call->hosts = uselocale(call->ours);
  return true;
}

molrad_status
call_end(struct call *call, bool succeeded, molrad_error *error)
{
  if (call->ours) {
    (void)uselocale(call->hosts);
    freelocale(call->ours);
  }
  if (succeeded)
    error_set(&call->error, MOLRAD_OK, "%s", "");
  if (error)
    *error = call->error;
  return call->error.status;
}
