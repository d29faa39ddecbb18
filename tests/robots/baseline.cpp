// The filter that a C++ user would write with Pinocchio and DAQP: a robot's rows, with no proof.
// Probe writes the scene that it reads, and times it beside the generated controllers.
#include <pinocchio/algorithm/crba.hpp>
#include <pinocchio/algorithm/jacobian.hpp>
#include <pinocchio/algorithm/rnea.hpp>
#include <pinocchio/parsers/urdf.hpp>

#include <fstream>
#include <vector>

// conda-forge's DAQP 0.7 has its C interface but no header.
extern "C" {
struct Problem { int n, m, bounds; double *H, *f, *A, *upper, *lower; int *sense, *break_points, levels; };
struct Result { double *x, *multipliers, cost, slack; int exit_flag, iterations, nodes; double times[2]; };
void daqp_quadprog(Result *result, Problem *problem, void *settings);
}

namespace {
using Eigen::Vector3d;
using Eigen::VectorXd;
using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

enum Kind { PLANE, BOX, BALL, OWN };
struct Joint { double low, high, unit, speed, command, effort, damping; };
struct Sphere { pinocchio::JointIndex joint; Vector3d local, center; double radius; Eigen::Matrix3Xd jacobian; };
struct Pair
{
    int sphere, kind, other;
    double radius, standoff;
    Vector3d point, extent;
    Eigen::Matrix3d axes;
    VectorXd weights;
};

template <class Matrix> void read(std::istream &in, Matrix &values)
{
    for (int i = 0; i < values.size(); i++) in >> values(i);
}

struct Baseline
{
    pinocchio::Model model;
    pinocchio::Data data;
    int n, order, torque;
    double rate, alpha, hold, cutoff;
    std::vector<Joint> joints;
    std::vector<Sphere> spheres;
    std::vector<Pair> pairs;
    Rows A, H, mass;
    VectorXd q, v, wanted, bias, f, upper, lower, multipliers, command;
    Eigen::LLT<Eigen::MatrixXd> factors;
    std::vector<int> sense;

    Baseline(const char *urdf, const char *scene, double cutoff) : cutoff(cutoff)
    {
        pinocchio::urdf::buildModel(urdf, model);
        data = pinocchio::Data(model);
        std::ifstream in(scene);
        size_t sphere_count, pair_count;
        in >> n >> order >> torque >> rate >> alpha >> hold >> sphere_count >> pair_count;
        joints.resize(n), spheres.resize(sphere_count), pairs.resize(pair_count);
        for (Joint &j : joints) in >> j.low >> j.high >> j.unit >> j.speed >> j.command >> j.effort >> j.damping;
        for (Sphere &sphere : spheres)
        {
            std::string link;
            in >> link, read(in, sphere.local), in >> sphere.radius;
            const pinocchio::Frame &frame = model.frames[model.getBodyId(link)];
            sphere.joint = frame.parentJoint, sphere.local = frame.placement.act(sphere.local);
            sphere.jacobian.setZero(3, n);
        }
        for (Pair &pair : pairs)
        {
            in >> pair.sphere >> pair.kind >> pair.other >> pair.radius >> pair.standoff;
            pair.weights.resize(n);
            read(in, pair.point), read(in, pair.extent), read(in, pair.axes), read(in, pair.weights);
        }

        const int most = 2 * n + pair_count;
        A.resize(most, n), upper.resize(most), lower.resize(most), multipliers.resize(most), sense.resize(most);
        H.setZero(n, n), v.setZero(n), command.resize(n);
        for (int j = 0; j < n; j++) H(j, j) = 1 / (joints[j].unit * joints[j].unit);
    }

    void place()
    {
        pinocchio::computeJointJacobians(model, data, q);
        for (Sphere &sphere : spheres)
        {
            sphere.center = data.oMi[sphere.joint].act(sphere.local);
            for (pinocchio::JointIndex j = sphere.joint; j > 0; j = model.parents[j])
            {
                const auto axis = data.J.col(j - 1);
                sphere.jacobian.col(j - 1) = axis.head<3>() + axis.tail<3>().cross(sphere.center);
            }
        }
    }

    void bound_joints()
    {
        for (int j = 0; j < n; j++)
        {
            const Joint &joint = joints[j];
            const double stop = q[j] + v[j] / alpha;
            double up = alpha * (rate * (joint.high - stop) - v[j]);
            double down = alpha * (rate * (stop - joint.low) + v[j]);
            if (order == 2)
                up = std::min(up, rate * (joint.speed - v[j])), down = std::min(down, rate * (joint.speed + v[j]));
            lower[j] = std::clamp(-down, -joint.command, joint.command);
            upper[j] = std::clamp(up, lower[j], joint.command);
        }
    }

    bool add_row(const Pair &pair, int row)
    {
        const Sphere &sphere = spheres[pair.sphere];
        Vector3d away = sphere.center - (pair.kind == OWN ? spheres[pair.other].center : pair.point);
        if (pair.kind == BOX)
        {
            const Vector3d local = pair.axes.transpose() * away;
            away = pair.axes * (local - local.cwiseMin(pair.extent).cwiseMax(-pair.extent));
        }
        const double distance = pair.kind == PLANE ? pair.extent.dot(away) : away.norm();
        double room = distance - sphere.radius - pair.radius - pair.standoff, closing = 0;
        if (room > cutoff) return false;

        away = pair.kind == PLANE ? pair.extent : Vector3d(away / distance);
        A.row(row).noalias() = away.transpose() * sphere.jacobian;
        if (pair.kind == OWN) A.row(row).noalias() -= away.transpose() * spheres[pair.other].jacobian;
        if (order == 2)
        {
            closing = A.row(row).dot(v), room += closing / alpha - pair.weights.dot(v.cwiseAbs2());
            A.row(row) -= 2 * alpha * pair.weights.cwiseProduct(v).transpose();
        }
        lower[n + row] = -alpha * (rate * room + closing), upper[n + row] = 1e30;
        return true;
    }

    int add_efforts()
    {
        mass = pinocchio::crba(model, data, q).selfadjointView<Eigen::Upper>();
        bias = pinocchio::nonLinearEffects(model, data, q, v);
        for (int j = 0; j < n; j++)
        {
            mass(j, j) += joints[j].damping * hold / 2, bias[j] += joints[j].damping * v[j];
            wanted[j] = std::clamp(wanted[j], -joints[j].effort, joints[j].effort) - bias[j];
            lower[n + j] = -joints[j].effort - bias[j], upper[n + j] = joints[j].effort - bias[j];
        }
        factors.compute(mass).solveInPlace(wanted);
        A.topRows(n) = mass;
        return n;
    }

    int filter(const double *state, const double *nominal, double *input)
    {
        q = VectorXd::Map(state, n), wanted = VectorXd::Map(nominal, n);
        if (order == 2) v = VectorXd::Map(state + n, n);
        int rows = torque ? add_efforts() : 0;
        place();
        bound_joints();
        for (const Pair &pair : pairs) rows += add_row(pair, rows);

        f = -H.diagonal().cwiseProduct(wanted);
        std::fill(sense.begin(), sense.end(), 0);
        Problem problem{
            n, n + rows, n, H.data(), f.data(), A.data(), upper.data(), lower.data(), sense.data(), nullptr, 0};
        Result result{};
        result.x = command.data(), result.multipliers = multipliers.data();
        daqp_quadprog(&result, &problem, nullptr);
        if (torque) VectorXd::Map(input, n).noalias() = bias + mass * command;
        else VectorXd::Map(input, n) = command;
        return result.exit_flag;
    }
};
}

// Pairs with more room than the cutoff get no row.
extern "C" void *baseline_open(const char *urdf, const char *scene, double cutoff)
{
    return new Baseline(urdf, scene, cutoff);
}

extern "C" int baseline_filter(void *baseline, const double *state, const double *nominal, double *input)
{
    return static_cast<Baseline *>(baseline)->filter(state, nominal, input);
}
