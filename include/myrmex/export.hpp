#pragma once

/// Marks what the shared library offers. All else in it is hidden.
#define MYRMEX_API __attribute__((visibility("default")))
