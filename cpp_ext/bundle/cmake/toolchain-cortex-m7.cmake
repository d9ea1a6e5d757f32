# Bare-metal Cortex-M7 with a double-precision FPU, run on qemu's MPS2 AN500 board.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR cortex-m7)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m7 -mthumb -mfpu=fpv5-d16 -mfloat-abi=hard")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(FG_BOARD mps2-an500)
# With -icount, each instruction takes one nanosecond of the board's time, so SysTick counts them.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-system-arm -machine mps2-an500 -nodefaults -display none
  -nic none -icount shift=0 -semihosting-config enable=on,target=native -kernel)
