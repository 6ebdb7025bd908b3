! Mifflin's method in Fortran 2008, and a program that offers it to `mifflin check`:
!
!     gfortran -o port port.f90
!     mifflin check --run ./port
!
! Where the thesis leaves a choice, this port chooses as the specification does.
! Below, g is the thesis's gradient of differences, H is its matrix of second differences, s is the
! step, and p holds the parameters. dfp_update has an H of its own.

module mifflin_method
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: dp, settings, run, modified_cholesky, differences, start, iterate, dfp_update

  abstract interface
    real(dp) function objective(x)
      import :: dp
      real(dp), intent(in) :: x(:)
    end function
  end interface

  type :: settings
    real(dp) :: alpha, beta, gamma, delta, rho
  end type

  type :: point
    real(dp), allocatable :: x(:)
    real(dp) :: fun
  end type

  ! The state of one run. The module itself has none, so several runs can be alive at once.
  type :: run
    type(point) :: base
    real(dp) :: step
    type(settings) :: p
  end type

contains

  ! L D L' - E = H, with L unit lower triangular, D >= delta and E >= 0.
  pure subroutine modified_cholesky(H, delta, L, D, E)
    real(dp), intent(in) :: H(:, :), delta
    real(dp), intent(out) :: L(:, :), D(:), E(:)
    real(dp) :: c(size(D)), bound, theta
    integer :: j

    bound = max(delta, maxval(abs(H)))  ! the procedure's own gamma, not the parameter
    L = 0
    do j = 1, size(D)
      c(j:) = H(j:, j) - matmul(L(j:, :j - 1), D(:j - 1) * L(j, :j - 1))
      theta = max(0.0_dp, maxval(abs(c(j + 1:))))
      D(j) = max(delta, abs(c(j)), theta * (theta / bound))  ! theta**2 could overflow
      E(j) = D(j) - c(j)
      L(j, j) = 1
      L(j + 1:, j) = c(j + 1:) / D(j)
    end do
  end subroutine

  ! Steps 1 and 2: the differences g and H around the base point, and the best exploratory move.
  subroutine explore(f, base, s, g, H, best)
    procedure(objective) :: f
    type(point), intent(in) :: base
    real(dp), intent(in) :: s
    real(dp), intent(out) :: g(:), H(:, :)
    type(point), intent(out) :: best
    type(point) :: ahead, behind, corner, downhill(size(g))
    real(dp) :: sigma(size(g))
    integer :: i, j

    do i = 1, size(g)
      ahead = evaluated(f, shifted(base%x, i, s))
      behind = evaluated(f, shifted(base%x, i, -s))
      g(i) = (ahead%fun - behind%fun) / (2 * s)
      H(i, i) = (ahead%fun + behind%fun - 2 * base%fun) / (s * s)
      sigma(i) = downhill_sign(g(i))
      downhill(i) = ahead
      if (sigma(i) < 0) downhill(i) = behind
    end do
    best = downhill(minloc(downhill%fun, 1))
    do i = 1, size(g)
      do j = 1, i - 1
        corner = evaluated(f, shifted(downhill(i)%x, j, sigma(j) * s))
        H(i, j) = sigma(i) * sigma(j) &
                  * (corner%fun + base%fun - downhill(i)%fun - downhill(j)%fun) / (s * s)
        H(j, i) = H(i, j)
        if (corner%fun < best%fun) best = corner
      end do
    end do
  end subroutine

  subroutine differences(f, x, s, g, H)
    procedure(objective) :: f
    real(dp), intent(in) :: x(:), s
    real(dp), intent(out) :: g(:), H(:, :)
    type(point) :: unused

    call explore(f, evaluated(f, x), s, g, H, unused)
  end subroutine

  ! Steps 3 and 4, on the clipped H. If the method goes to step 7, direction is not allocated.
  pure subroutine choose_direction(g, H, s, p, direction)
    real(dp), intent(in) :: g(:), H(:, :), s
    type(settings), intent(in) :: p
    real(dp), allocatable, intent(out) :: direction(:)
    real(dp) :: L(size(g), size(g))
    real(dp), dimension(size(g)) :: D, E, e_q, y1, y2, y3, z
    integer :: q

    call modified_cholesky(H, p%delta, L, D, E)
    q = minloc(D - E, 1)
    e_q = 0
    e_q(q) = 1
    z = solve_transposed(L, e_q)
    z = downhill_sign(dot_product(z, g)) * z
    if (p%alpha * s > length(g)) then
      if (D(q) - E(q) < 0) direction = z
      return
    end if
    y1 = solve_transposed(L, solve_lower(L, -g) / D)
    direction = y1
    if (any(E > 0)) then
      y2 = -g / length(g) * length(y1)
      if (predicted(g, H, y2) < predicted(g, H, direction)) direction = y2
    end if
    if (D(q) - E(q) < 0) then
      y3 = z / length(z) * length(y1)
      if (predicted(g, H, y3) < predicted(g, H, direction)) direction = y3
    end if
  end subroutine

  ! Step 5: try t = 1, 1/2, 1/4, ... until a point passes the test. If that point is lower than the
  ! move point, which on entry is the best point of the stencil, it becomes the move point.
  subroutine search(f, state, g, H, direction, move)
    procedure(objective) :: f
    type(run), intent(in) :: state
    real(dp), intent(in) :: g(:), H(:, :), direction(:)
    type(point), intent(inout) :: move
    type(point) :: trial
    real(dp) :: td(size(g))

    td = direction
    do
      trial = evaluated(f, state%base%x + td)
      if (trial%fun - state%base%fun <= state%p%rho * predicted(g, H, td)) exit
      td = td / 2
      if (maxval(abs(td)) < state%step / 16) return
    end do
    if (trial%fun < move%fun) move = trial
  end subroutine

  ! Steps 6 to 9. No later step uses the sequence points of step 8, so they are not kept.
  pure subroutine update_state(state, g, move)
    type(run), intent(inout) :: state
    real(dp), intent(in) :: g(:)
    type(point), intent(in) :: move
    real(dp) :: change

    change = move%fun - state%base%fun
    associate (s => state%step, p => state%p)
      if (change >= 0 .or. change > -(p%alpha * p%beta * s)**2) then  ! the square may underflow
        s = s / 2  ! step 7: the base point stays
        return
      end if
      if (change <= -sum((p%beta * g)**2)) then  ! a large decrease, so the step is reduced
        s = min(max(s / 2, maxval(abs(move%x - state%base%x)) / 1000), 99 * s / 100)
      end if
    end associate
    state%base = move
  end subroutine

  ! Step 0.
  type(run) function start(f, x0, step, p)
    procedure(objective) :: f
    real(dp), intent(in) :: x0(:), step
    type(settings), intent(in) :: p

    start%base = evaluated(f, x0)
    start%step = step
    start%p = p
  end function

  ! One pass through steps 1 to 9. When to stop is for the caller to decide.
  subroutine iterate(f, state)
    procedure(objective) :: f
    type(run), intent(inout) :: state
    real(dp) :: g(size(state%base%x)), H(size(state%base%x), size(state%base%x))
    real(dp), allocatable :: direction(:)
    type(point) :: move

    call explore(f, state%base, state%step, g, H, move)
    H = max(-state%p%gamma, min(H, state%p%gamma))
    call choose_direction(g, H, state%step, state%p, direction)
    if (allocated(direction)) then
      call search(f, state, g, H, direction, move)
      call update_state(state, g, move)
    else
      state%step = state%step / 2
    end if
  end subroutine

  ! DFP's update: H + sigma sigma'/(sigma'y) - Hy (Hy)'/(y'Hy). Dividing before multiplying keeps
  ! the products in range.
  pure function dfp_update(H, sigma, y) result(updated)
    real(dp), intent(in) :: H(:, :), sigma(:), y(:)
    real(dp) :: updated(size(y), size(y)), Hy(size(y)), a(size(y)), b(size(y))
    integer :: j

    Hy = matmul(H, y)
    a = sigma / dot_product(sigma, y)
    b = Hy / dot_product(y, Hy)
    do j = 1, size(y)
      updated(:, j) = H(:, j) + a * sigma(j) - b * Hy(j)
    end do
  end function

  ! The point x, together with its value.
  type(point) function evaluated(f, x)
    procedure(objective) :: f
    real(dp), intent(in) :: x(:)

    allocate (evaluated%x, source=x)
    evaluated%fun = f(x)
  end function

  ! x, with s added to its entry i.
  pure function shifted(x, i, s)
    real(dp), intent(in) :: x(:), s
    integer, intent(in) :: i
    real(dp) :: shifted(size(x))

    shifted = x
    shifted(i) = x(i) + s
  end function

  ! The sign of the downhill direction: +1 if the slope is negative or zero, and otherwise -1.
  pure real(dp) function downhill_sign(slope)
    real(dp), intent(in) :: slope

    downhill_sign = merge(1, -1, slope <= 0)
  end function

  ! The change in f that the quadratic model predicts for the move y.
  pure real(dp) function predicted(g, H, y)
    real(dp), intent(in) :: g(:), H(:, :), y(:)

    predicted = dot_product(y, g) + dot_product(y, matmul(H, y)) / 2
  end function

  ! The Euclidean norm. gfortran's norm2 gives 0 if the squares underflow.
  pure real(dp) function length(v)
    real(dp), intent(in) :: v(:)
    integer :: power

    power = exponent(maxval(abs(v)))
    length = scale(norm2(scale(v, -power)), power)
  end function

  ! The y with L y = b, for a unit lower triangular L.
  pure function solve_lower(L, b) result(y)
    real(dp), intent(in) :: L(:, :), b(:)
    real(dp) :: y(size(b))
    integer :: i

    do i = 1, size(b)
      y(i) = b(i) - dot_product(L(i, :i - 1), y(:i - 1))
    end do
  end function

  ! The y with L' y = b.
  pure function solve_transposed(L, b) result(y)
    real(dp), intent(in) :: L(:, :), b(:)
    real(dp) :: y(size(b))
    integer :: i

    do i = size(b), 1, -1
      y(i) = b(i) - dot_product(L(i + 1:, i), y(i + 1:))
    end do
  end function

end module

! The rest of the file connects the method to `mifflin check`, by its protocol.
module mifflin_protocol
  use, intrinsic :: iso_fortran_env, only: output_unit
  use mifflin_method
  implicit none
  type(run) :: runs(8)  ! by run number, which the protocol keeps from 1 to 8

contains

  ! Write one line, and flush it.
  subroutine say(words, numbers)
    character(*), intent(in) :: words
    real(dp), intent(in) :: numbers(:)

    print '(a, *(1x, es24.16e3))', words, numbers
    flush (output_unit)
  end subroutine

  ! The objective: ask the checker for the value at x.
  real(dp) function f(x)
    real(dp), intent(in) :: x(:)

    call say('f', x)
    read *, f
  end function

  ! Read the arguments of one request, and answer it. The protocol sends a matrix row by row, and
  ! Fortran stores it column by column. That matters only for L, since the others are symmetric.
  subroutine answer(request, n)
    character(*), intent(in) :: request
    integer, intent(in) :: n
    real(dp) :: H(n, n), L(n, n), D(n), E(n), x(n), g(n), sigma(n), y(n), delta, step
    type(settings) :: p
    integer :: run_number

    select case (request)
    case ('modified_cholesky')
      read *, H, delta
      call modified_cholesky(H, delta, L, D, E)
      call say('ok', [transpose(L), D, E])
    case ('differences')
      read *, x, step
      call differences(f, x, step, g, H)
      call say('ok', [g, H])
    case ('iterate')
      read *, run_number, x, step, p%alpha, p%beta, p%gamma, p%delta, p%rho
      runs(run_number) = start(f, x, step, p)
      call say('ok', [real(dp) ::])
    case ('next')
      read *, run_number
      call iterate(f, runs(run_number))
      call say('ok', [runs(run_number)%base%x, runs(run_number)%base%fun, runs(run_number)%step])
    case ('dfp_update')
      read *, H, sigma, y
      call say('ok', [dfp_update(H, sigma, y)])
    end select
  end subroutine

end module

program port
  use mifflin_protocol
  implicit none
  character(32) :: request
  integer :: n, status

  call say('mifflin 1 modified_cholesky differences iterate dfp_update', [real(dp) ::])
  do
    read (*, *, iostat=status) request, n
    if (status /= 0) exit
    call answer(request, n)
  end do
end program
